import type { AccountDetails, GatewayAccount } from '../gateway/accounts.js';
import { unixSeconds } from '../gateway/clock.js';
import type { Gateway } from '../gateway/gateway.js';
import type { GatewayPlan } from '../gateway/plans.js';
import { refuse } from '../gateway/refusal.js';
import { makePassword, nameMaker } from './credentials.js';
import type { Arguments, Modules } from './module.js';

const LAST_ZONE = 32_767;
const CHANGEABLE = [
  ...['password', 'description', 'valid_from', 'valid_until', 'login_limit', 'login_max', 'sharing_max'],
  ...['plan_id', 'plan_name', 'allowed_login_zone'],
];

export const accountChangeModules: Modules = {
  account_add(args, gateway) {
    const creator = args.required('creator', 20);
    const plan = chosenPlan(args, gateway) ?? refuse(1, 'plan_id or plan_name');
    const type = args.oneOf('type', ['userid', 'code']) ?? 'userid';
    const count = args.integer('count', 1, 100) ?? 1;
    const details: Partial<AccountDetails> = {
      type,
      creator,
      description: args.text('description', 255),
      billingId: args.text('billing_id', 100),
      ...validity(args, gateway),
      loginMax: args.integer('login_max', 1),
      sharingMax: args.integer('sharing_max', 1, 1000),
      allowedLoginZone: args.integer('allowed_login_zone', 0, LAST_ZONE),
    };
    const userId = type === 'userid' || args.text('userid') ? nameMaker('userid', args, gateway) : undefined;
    const code = type === 'code' || args.text('code') ? nameMaker('code', args, gateway) : undefined;

    const tries = Array.from({ length: count }, (_, nth) =>
      gateway.accounts.add(plan, {
        ...details,
        userId: userId?.(nth),
        password: userId && (args.text('password') ?? makePassword(args)),
        code: code?.(nth),
      }),
    );
    const made = tries.filter((account) => account !== undefined);
    const { duplicateCode, resultLists } = gateway.quirks;
    if (made.length === 0) refuse(duplicateCode, 'the account exists');
    return {
      result: resultLists ? tries.map((account) => (account ? 'ok' : 'error')).join('|') : 'ok',
      resultcode: resultLists ? tries.map((account) => (account ? 0 : duplicateCode)).join('|') : 0,
      created: made.length,
      userids: made.map((account) => account.userId).join('|'),
      passwords: made.map((account) => account.password).join('|'),
      codes: made.map((account) => account.code).join('|'),
    };
  },

  account_update(args, gateway) {
    const account = namedAccounts(args, gateway, false)[0] ?? refuse(98, 'no such account');
    if (!CHANGEABLE.some((name) => args.has(name))) refuse(1, 'nothing to change');
    if (args.has('valid_until')) args.required('valid_from');
    const plan = chosenPlan(args, gateway);
    if (plan && account.loginCount > 0) refuse(90, 'the plan cannot change after the first login');
    const made = args.has('password') && !args.text('password') ? makePassword(args) : undefined;
    const { validFrom = account.validFrom, validUntil } = validity(args, gateway);
    const loginLimit = args.oneOf('login_limit', ['on', 'off']);

    Object.assign(account, {
      password: made ?? args.text('password') ?? account.password,
      description: args.has('description') ? (args.text('description', 255) ?? '') : account.description,
      validFrom,
      validUntil: args.has('valid_until') ? validUntil : account.validUntil,
      loginLimit: loginLimit ? loginLimit === 'on' : account.loginLimit,
      loginMax: args.integer('login_max', 1) ?? account.loginMax,
      sharingMax: args.integer('sharing_max', Math.max(2, account.sharingMax), 1000) ?? account.sharingMax,
      allowedLoginZone: args.integer('allowed_login_zone', 0, LAST_ZONE) ?? account.allowedLoginZone,
      plan: plan ?? account.plan,
      planName: plan?.name ?? account.planName,
      updatedAt: gateway.clock.now(),
    } satisfies Partial<GatewayAccount>);
    return { password: made };
  },

  account_delete(args, gateway) {
    const accounts = namedAccounts(args, gateway, true);
    if (accounts.length === 0) refuse(98, 'no such account');
    for (const account of accounts) gateway.deleteAccount(account);
    return { deleted: accounts.length };
  },
};

export function namedAccounts(args: Arguments, { accounts }: Gateway, asList: boolean): GatewayAccount[] {
  const userIds = args.text('userid');
  const names = userIds ?? args.text('code') ?? refuse(1, 'userid or code');
  return [...new Set(asList ? names.split('|') : [names])]
    .map((name) => (userIds ? accounts.withUserId(name) : accounts.withCode(name)))
    .filter((account) => account !== undefined);
}

function chosenPlan(args: Arguments, { plans }: Gateway): GatewayPlan | undefined {
  const id = args.integer('plan_id');
  if (id !== undefined) return plans.withId(id) ?? refuse(90, 'unknown plan_id');
  const name = args.text('plan_name');
  return name === undefined ? undefined : (plans.named(name) ?? refuse(90, 'unknown plan_name'));
}

function validity(args: Arguments, { clock }: Gateway): Pick<AccountDetails, 'validFrom' | 'validUntil'> {
  // Eleven digits at most, which catches a caller that sends milliseconds.
  const seconds = (name: string): number | undefined => args.integer(name, 0, 99_999_999_999);
  return {
    validFrom: args.text('valid_from') === 'now' ? unixSeconds(clock.now()) : seconds('valid_from'),
    validUntil: seconds('valid_until'),
  };
}

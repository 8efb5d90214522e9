import { freshSlot, type GatewayAccount } from '../gateway/accounts.js';
import { unixSeconds } from '../gateway/clock.js';
import type { Gateway } from '../gateway/gateway.js';
import type { GatewayPlan } from '../gateway/plans.js';
import { refuse } from '../gateway/refusal.js';
import { namedAccounts } from './account-changes.js';
import { isWithin, lists, numberedRows, onOff, yesNo, type Arguments, type Fields, type Modules } from './module.js';

const HEADER =
  'Type|Creator|Userid|Code|Description|Enable|Valid from|Valid until|Login limit|Login max|Login count|' +
  'Sharing max|Plan name|Create time|Update time|Accounting|Billing ID';

export const accountLookupModules: Modules = {
  account_get(args, gateway) {
    const mac = args.text('userid') || args.text('code') ? undefined : args.mac();
    const account = mac ? accountOfDevice(mac, gateway) : namedAccounts(args, gateway, false)[0];
    if (!account) refuse(90, 'no such account');
    return lists(Array.from({ length: account.sharingMax }, (_, index) => describeSlot(account, index, gateway)));
  },

  account_get_all(args, gateway) {
    const accounts = gateway.accounts.all().filter(accountFilter(args, gateway));
    if (accounts.length === 0 && gateway.quirks.noAccountsCode) refuse(gateway.quirks.noAccountsCode, 'no match');
    const time = (ms: number): string => gateway.clock.local(ms).toFormat('yyyy-MM-dd HH:mm:ss');
    const rows = accounts.map((account) => [
      ...[account.type, account.creator, account.userId, account.code, account.description, yesNo(account.enabled)],
      ...[account.validFrom, account.validUntil, onOff(account.loginLimit), account.loginMax, account.loginCount],
      ...[account.sharingMax, account.planName, time(account.createdAt), time(account.updatedAt)],
      ...[account.creator === 'radius' ? 'radius' : '', account.billingId],
    ]);
    return { count: rows.length, header: HEADER, ...numberedRows('record', rows) };
  },

  plan_get_id: (args, { plans }) => ({ plan_id: (plans.named(args.required('plan_name')) ?? refuse(401)).id }),

  plan_get_all: (_, { plans }) => numberedRows('record', plans.all().map(planRow)),
};

function accountOfDevice(mac: string, { lan, accounts }: Gateway): GatewayAccount | undefined {
  const last = lan.seen(mac)?.lastAccount;
  if (last && !last.deleted) return last;
  return accounts.all().findLast(({ slots }) => slots.some((slot) => slot.mac === mac));
}

function describeSlot(account: GatewayAccount, index: number, { clock, lan, sessions }: Gateway): Fields {
  const slot = account.slots[index] ?? freshSlot(account, '', clock.steady());
  const client = lan.seen(slot.mac);
  const msLeft = sessions.msLeft(slot, client && sessions.of(client));
  const date = (ms: number): string => clock.local(ms).toRFC2822() ?? '';
  return {
    userid: account.userId,
    code: account.code,
    sharing_index: index + 1,
    client_mac: slot.mac,
    description: account.description,
    enabled: yesNo(account.enabled),
    valid_from: account.validFrom === undefined ? '' : date(account.validFrom * 1000),
    valid_until: account.validUntil === undefined ? '' : date(account.validUntil * 1000),
    login_limit: onOff(account.loginLimit),
    login_max: account.loginMax,
    login_count: account.loginCount,
    sharing_max: account.sharingMax,
    plan: account.planName,
    duration_balance: msLeft === undefined ? '' : Math.ceil(msLeft / 60_000),
    volume_balance: slot.bytesLeft === undefined ? '' : String(BigInt(slot.bytesLeft) * 8n),
    create_time: date(account.createdAt),
    update_time: date(account.updatedAt),
  };
}

function accountFilter(args: Arguments, { clock }: Gateway): (account: GatewayAccount) => boolean {
  const exact = [
    ['creator', args.text('creator')],
    ['description', args.text('description')],
    ['type', args.oneOf('type', ['userid', 'code'])],
    ['planName', args.text('plan_name')],
  ] as const;
  const from = [args.integer('valid_from_start'), args.integer('valid_from_end')] as const;
  const until = [args.integer('valid_until_start'), args.integer('valid_until_end')] as const;
  const created = [args.date('created_start', clock), args.date('created_end', clock)] as const;
  return (account) =>
    exact.every(([field, wanted]) => wanted === undefined || account[field] === wanted) &&
    isWithin(account.validFrom, ...from) &&
    isWithin(account.validUntil, ...until) &&
    isWithin(unixSeconds(account.createdAt) * 1000, ...created);
}

function planRow(plan: GatewayPlan): (string | number)[] {
  const limit = (amount = 0): (string | number)[] => [onOff(amount), amount];
  const rate = (kbps = 0): (string | number)[] =>
    kbps && kbps % 1000 === 0 ? [...limit(kbps / 1000), 'mbps'] : [...limit(kbps), 'kbps'];
  return [
    ...[plan.id, plan.price, plan.type, ...limit(plan.minutes), ...limit(plan.megabytes), plan.whenVolumeSpent],
    ...[...rate(plan.downloadKbps), ...rate(plan.uploadKbps)],
    ...[plan.publicIp, onOff(plan.relogin), onOff(plan.fairUse), plan.name],
  ];
}

import { type Arguments, choice, exactlyOne, listItem, matching, required, text, whole } from './arguments.js';
import { InvalidArgument } from './errors.js';
import type { GatewayClock } from './gateway-clock.js';

export type AccountType = 'userid' | 'code';

/** How the gateway makes a password that it is not given. */
export interface PasswordPattern {
  format?: 'alpha' | 'alnum' | 'num';
  length?: number;
}

/** How the gateway makes a user id or a code that it is not given. */
export interface NamePattern extends PasswordPattern {
  prefix?: string;
  suffix?: string;
  start?: number | 'auto';
}

interface AccountTerms {
  planId?: number;
  planName?: string;
  password?: string;
  description?: string;
  validFrom?: Date | 'now';
  validUntil?: Date;
  loginMax?: number;
  sharingMax?: number;
  allowedLoginZone?: number;
}

/** Needs `planId` or `planName`. */
export interface NewAccount extends AccountTerms {
  creator: string;
  type?: AccountType;
  userId?: string;
  code?: string;
  userIdPattern?: NamePattern;
  codePattern?: NamePattern;
  passwordPattern?: PasswordPattern;
  count?: number;
  billingId?: string;
}

/** Names the account by `userId` or `code`. `validUntil` needs `validFrom`; `sharingMax` can only grow. */
export interface AccountChange extends AccountTerms {
  userId?: string;
  code?: string;
  /** Has the gateway make a new password. */
  passwordPattern?: PasswordPattern;
  loginLimit?: boolean;
}

export interface AccountFilters {
  creator?: string;
  description?: string;
  type?: AccountType;
  planName?: string;
  validFromStart?: Date;
  validFromEnd?: Date;
  validUntilStart?: Date;
  validUntilEnd?: Date;
  /** By the gateway's wall clock: `2010-03-24 17:14:35`, `2010-03-15` or `7 Jun 2010`. */
  createdStart?: string;
  createdEnd?: string;
}

const TYPES = ['userid', 'code'];

export function checkedUserId(userId: string | undefined): string | undefined {
  return matching('userId', userId, /^[\w@-]{3,90}$/, '3 to 90 of A-Z a-z 0-9 - _ @');
}

export function checkedCode(code: string | undefined): string | undefined {
  return matching('code', code, /^[a-z0-9]{3,10}$/, '3 to 10 of a-z 0-9');
}

export function newAccountArguments(account: NewAccount, clock: GatewayClock): Arguments {
  exactlyOne({ planId: account.planId, planName: account.planName });
  return {
    creator: listItem('creator', required('creator', account.creator), 20),
    type: choice('type', account.type, TYPES),
    userid: checkedUserId(account.userId),
    code: checkedCode(account.code),
    count: whole('count', account.count, 1, 100),
    billing_id: listItem('billingId', account.billingId, 100),
    ...termArguments(account, clock, 1),
    ...patternArguments('userid', account.userIdPattern),
    ...patternArguments('code', account.codePattern),
    ...patternArguments('password', account.passwordPattern),
  };
}

export function accountChangeArguments(change: AccountChange, clock: GatewayClock): Arguments {
  const { userId, code, password, passwordPattern, loginLimit } = change;
  exactlyOne({ userId, code });
  if (change.validUntil && !change.validFrom) throw new InvalidArgument('validFrom', 'is required with validUntil');
  if (passwordPattern) exactlyOne({ password, passwordPattern });
  return {
    userid: checkedUserId(userId),
    code: checkedCode(code),
    login_limit: loginLimit === undefined ? undefined : loginLimit ? 'on' : 'off',
    ...termArguments(change, clock, 2),
    ...(passwordPattern && { password: '', ...patternArguments('password', passwordPattern) }),
  };
}

export function accountFilterArguments(filters: AccountFilters, clock: GatewayClock): Arguments {
  return {
    creator: text('creator', filters.creator, 20),
    description: text('description', filters.description, 255),
    type: choice('type', filters.type, TYPES),
    plan_name: filters.planName,
    valid_from_start: clock.write('validFromStart', filters.validFromStart),
    valid_from_end: clock.write('validFromEnd', filters.validFromEnd),
    valid_until_start: clock.write('validUntilStart', filters.validUntilStart),
    valid_until_end: clock.write('validUntilEnd', filters.validUntilEnd),
    created_start: gatewayDay('createdStart', filters.createdStart),
    created_end: gatewayDay('createdEnd', filters.createdEnd),
  };
}

function gatewayDay(name: string, value: string | undefined): string | undefined {
  const forms = /^(?:\d{4}-\d\d-\d\d(?: \d\d:\d\d:\d\d)?|\d\d? [A-Za-z]{3} \d{4})$/;
  return matching(name, value, forms, 'like 2010-03-24 17:14:35, 2010-03-15 or 7 Jun 2010');
}

function termArguments(terms: AccountTerms, clock: GatewayClock, leastSharing: number): Arguments {
  return {
    plan_id: whole('planId', terms.planId),
    plan_name: terms.planName,
    password: listItem('password', terms.password),
    description: text('description', terms.description, 255),
    valid_from: clock.write('validFrom', terms.validFrom),
    valid_until: clock.write('validUntil', terms.validUntil),
    login_max: whole('loginMax', terms.loginMax, 1),
    sharing_max: whole('sharingMax', terms.sharingMax, leastSharing),
    allowed_login_zone: whole('allowedLoginZone', terms.allowedLoginZone, 0, 32767),
  };
}

function patternArguments(of: 'userid' | 'code' | 'password', pattern: NamePattern | undefined): Arguments | undefined {
  if (!pattern) return undefined;
  const { format, length, prefix, suffix, start } = pattern;
  const longest = { userid: 90, code: 10, password: Infinity }[of];
  // The guide's limit for a code's prefix is garbled, so only what could never fit in a code is refused.
  const longestAffix = of === 'code' ? 7 : 20;
  return {
    [`${of}_format`]: choice(`${of} format`, format, ['alpha', 'alnum', 'num']),
    [`${of}_length`]: whole(`${of} length`, length, 3, longest),
    [`${of}_prefix`]: listItem(`${of} prefix`, prefix, longestAffix),
    [`${of}_suffix`]: listItem(`${of} suffix`, suffix, longestAffix),
    [`${of}_start`]: start === 'auto' ? start : whole(`${of} start`, start),
  };
}

import type { GatewayClock } from './gateway-clock.js';
import type { GatewayTime } from './gateway-time.js';
import { type MacAddress, parseMac } from './mac-address.js';
import type { Reply } from './reply.js';
import { entriesOf, fitRow } from './tables.js';
import { readFlag, readNumber } from './values.js';

interface Account {
  userId: string | undefined;
  code: string | undefined;
  description: string | undefined;
  enabled: boolean | undefined;
  validFrom: Date | undefined;
  validUntil: Date | undefined;
  loginLimit: boolean | undefined;
  loginMax: number | undefined;
  loginCount: number | undefined;
  sharingMax: number | undefined;
  planName: string | undefined;
  created: GatewayTime | undefined;
  updated: GatewayTime | undefined;
}

/** One device's place in an account. */
export interface AccountSlot extends Account {
  sharingIndex: number | undefined;
  mac: MacAddress | undefined;
  /** As the gateway wrote it: its unit is undocumented. */
  durationBalance: string | undefined;
  volumeBalanceBytes: number | undefined;
}

export interface ListedAccount extends Account {
  type: string | undefined;
  creator: string | undefined;
  accounting: string | undefined;
  billingId: string | undefined;
}

const ROW = [
  ...['type', 'creator', 'userid', 'code', 'description', 'enabled', 'valid_from', 'valid_until', 'login_limit'],
  ...['login_max', 'login_count', 'sharing_max', 'plan', 'create_time', 'update_time', 'accounting', 'billing_id'],
];
const DESCRIPTION_AT = ROW.indexOf('description');
const PLAN_AT = ROW.indexOf('plan');
/** The seven cells between the description and the plan's name. */
const BETWEEN = /^\w+\|\d*\|\d*\|\w*\|\w*\|\d+\|\d+$/;

export function readSlots(reply: Reply, clock: GatewayClock): AccountSlot[] {
  const count = Math.max(...['userid', 'code', 'sharing_index'].map((key) => reply.list(key).length));
  return entriesOf(reply, count).map((field) => {
    const volumeBalanceBits = readNumber(field('volume_balance'));
    return {
      ...readAccount(field, clock),
      sharingIndex: readNumber(field('sharing_index')),
      mac: parseMac(field('client_mac') ?? ''),
      durationBalance: field('duration_balance'),
      volumeBalanceBytes: volumeBalanceBits === undefined ? undefined : Math.floor(volumeBalanceBits / 8),
    };
  });
}

export function readListedAccounts(reply: Reply, clock: GatewayClock): ListedAccount[] {
  return reply.rows('record').map((row) => {
    const cells = fitRow(withPlanNameJoined(row), ROW.length, DESCRIPTION_AT);
    const field = (key: string): string | undefined => cells[ROW.indexOf(key)];
    return {
      ...readAccount(field, clock),
      type: field('type'),
      creator: field('creator'),
      accounting: field('accounting'),
      billingId: field('billing_id'),
    };
  });
}

/** This row has two free texts. The cells between them are sought from the right, where no description can pose as them. */
function withPlanNameJoined(row: string[]): string[] {
  const end = row.length - (ROW.length - PLAN_AT - 1);
  for (let start = end - 1; start >= PLAN_AT; start--) {
    if (BETWEEN.test(row.slice(start - 7, start).join('|'))) {
      return row.toSpliced(start, end - start, row.slice(start, end).join('|'));
    }
  }
  return row;
}

function readAccount(field: (key: string) => string | undefined, clock: GatewayClock): Account {
  return {
    userId: field('userid'),
    code: field('code'),
    description: field('description'),
    enabled: readFlag(field('enabled')),
    validFrom: clock.readInstant(field('valid_from')),
    validUntil: clock.readInstant(field('valid_until')),
    loginLimit: readFlag(field('login_limit')),
    loginMax: readNumber(field('login_max')),
    loginCount: readNumber(field('login_count')),
    sharingMax: readNumber(field('sharing_max')),
    planName: field('plan'),
    created: clock.read(field('create_time')),
    updated: clock.read(field('update_time')),
  };
}

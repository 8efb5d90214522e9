import type { Clock } from './clock.js';
import type { GatewayPlan } from './plans.js';

const MEGABYTE = 1024 * 1024;

/** One device's place in an account. It stays that device's for good. */
export interface SharingSlot {
  mac: string;
  /** On a `stored_duration` plan: the balance when the last session ended. */
  msLeft?: number;
  /** On a `fixed_duration` plan: the end, by the steady clock. */
  endsAt?: number;
  bytesLeft?: number;
}

export interface AccountDetails {
  type: 'userid' | 'code';
  userId: string;
  password: string;
  code: string;
  creator: string;
  description: string;
  billingId: string;
  enabled: boolean;
  /** Unix seconds by the gateway's clock, like `validUntil`. */
  validFrom?: number;
  validUntil?: number;
  loginLimit: boolean;
  loginMax?: number;
  sharingMax: number;
  /** 0 is every zone. */
  allowedLoginZone: number;
  /** Like `onlyMac`, this can be set only in the gateway's own admin pages. From the first hour up to the second. */
  hours?: [number, number];
  onlyMac?: string;
}

export interface GatewayAccount extends AccountDetails {
  plan: GatewayPlan;
  planName: string;
  loginCount: number;
  slots: SharingSlot[];
  /** Epoch ms by the gateway's clock, like `updatedAt`. */
  createdAt: number;
  updatedAt: number;
  /** A deleted account can live on in a running session. */
  deleted: boolean;
}

export class Accounts {
  private readonly book = new Set<GatewayAccount>();
  private readonly byUserId = new Map<string, GatewayAccount>();
  private readonly byCode = new Map<string, GatewayAccount>();

  constructor(private readonly clock: Clock) {}

  /** Gives nothing when the user id or the code is taken. */
  add(plan: GatewayPlan, details: Partial<AccountDetails>): GatewayAccount | undefined {
    const { userId = '', code = '' } = details;
    if (this.byUserId.has(userId) || this.byCode.has(code)) return undefined;
    const now = this.clock.now();
    const account: GatewayAccount = {
      type: details.type ?? (userId ? 'userid' : 'code'),
      userId,
      password: details.password ?? '',
      code,
      creator: details.creator ?? 'admin',
      description: details.description ?? '',
      billingId: details.billingId ?? '',
      enabled: details.enabled ?? true,
      validFrom: details.validFrom,
      validUntil: details.validUntil,
      loginLimit: details.loginLimit ?? details.loginMax !== undefined,
      loginMax: details.loginMax,
      sharingMax: details.sharingMax ?? 1,
      allowedLoginZone: details.allowedLoginZone ?? 0,
      hours: details.hours,
      onlyMac: details.onlyMac,
      plan,
      planName: plan.name,
      loginCount: 0,
      slots: [],
      createdAt: now,
      updatedAt: now,
      deleted: false,
    };
    this.book.add(account);
    if (userId) this.byUserId.set(userId, account);
    if (code) this.byCode.set(code, account);
    return account;
  }

  withUserId(userId: string): GatewayAccount | undefined {
    return this.byUserId.get(userId);
  }

  withCode(code: string): GatewayAccount | undefined {
    return this.byCode.get(code);
  }

  remove(account: GatewayAccount): void {
    account.deleted = true;
    this.book.delete(account);
    this.byUserId.delete(account.userId);
    this.byCode.delete(account.code);
  }

  all(): GatewayAccount[] {
    return [...this.book];
  }
}

/** The slot that a device would get on its first login. A fixed duration is the account's, so sharers end together. */
export function freshSlot(account: GatewayAccount, mac: string, steadyNow: number): SharingSlot {
  const { type, minutes = 0, megabytes = 0 } = account.plan;
  if (type === 'fixed_duration') return { mac, endsAt: account.slots[0]?.endsAt ?? steadyNow + minutes * 60_000 };
  if (type === 'stored_duration') return { mac, msLeft: minutes * 60_000 };
  if (type === 'stored_volume') return { mac, bytesLeft: megabytes * MEGABYTE };
  return { mac };
}

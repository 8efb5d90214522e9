import type { SiteScope } from '#libs/authority';
import type { Transaction } from '#libs/database';
import type { PlanTerms } from '#libs/plans';
import type { Instant } from '#libs/runtime';
import type { Pass } from './pass.js';
import type { Refusal } from './refusal.js';

/** A right that a guest has proved. It leads to the holder's pass, or makes one on these terms. */
export interface Entitlement {
  method: string;
  /** Whose right it is, as `kind:id`. It is stored in the audit log for good, so it holds nothing personal. */
  holder: string;
  /** How staff know the guest: a user name or a room. Personal. */
  label?: string;
  plan: PlanTerms;
  siteIds: SiteScope;
  /** A fixed end, in place of the plan's duration. */
  endsAt?: Instant;
  /** The pass ends then, even if its duration has not run out. */
  notAfter?: Instant;
  /** A new pass may follow one that has ended. Otherwise the holder has one pass, ever. */
  renewable?: boolean;
  /** The device may get the next pass without credentials, for the site's `memberDays`. */
  remembered?: boolean;
  /** Only this pass will do, and none is made. */
  passId?: string;
  /** The guest's language by the hotel's records. */
  language?: string;
  /**
   * The last word, inside the transaction that reserves the slot and under the holder's lock: what was checked earlier
   * may have been revoked since. `pass` is the holder's live pass, if there is one.
   */
  claim?: (tx: Transaction, pass: Pass | undefined) => Promise<Refusal | undefined>;
}

export function entitlementTo({ id, method, holder, label, plan, siteIds }: Pass): Entitlement {
  return { method, holder, label: label ?? undefined, plan, siteIds, passId: id };
}

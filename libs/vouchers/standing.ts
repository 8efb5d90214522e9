import { bytesLeft, isLive, Refusal, type Pass } from '#libs/access';
import type { SiteScope } from '#libs/authority';
import type { PlanTerms } from '#libs/plans';
import type { Instant } from '#libs/runtime';
import type { Batch, Voucher } from './voucher.js';

export const statuses = ['unused', 'active', 'expired', 'revoked'] as const;
export type Status = (typeof statuses)[number];

/** A voucher with all that decides whether it works. */
export interface Standing extends Pick<Voucher, 'revokedAt' | 'spentAt' | 'saleId' | 'redeemBy' | 'extraMinutes'> {
  batch: Pick<Batch, 'plan' | 'format' | 'usable' | 'validFrom' | 'redeemBy' | 'readyAt' | 'revokedAt'>;
  pass?: Pass;
}

export interface VoucherRecord extends Voucher {
  batch: Batch;
  pass?: Pass;
  status: Status;
}

/** All that a guest's slip says. */
export interface IssuedVoucher {
  id: string;
  /** As printed. */
  code: string;
  plan: PlanTerms;
  siteIds: SiteScope;
  validFrom: Instant | null;
  redeemBy: Instant | null;
  /** A chosen word, which ends for everyone at `redeemBy`. */
  isShared: boolean;
}

export function redeemByOf({ redeemBy, batch }: Standing): Instant | null {
  return redeemBy ?? batch.redeemBy;
}

export function planOf({ batch: { plan }, extraMinutes }: Standing): PlanTerms {
  return { ...plan, durationMinutes: plan.durationMinutes + extraMinutes };
}

/** A pass is made before the gateway is asked, so a failed login leaves one that has not started. */
export function hasStarted({ pass }: Standing): boolean {
  return (pass?.startedAt ?? null) !== null;
}

export function isWaitingForSale({ batch, saleId }: Standing): boolean {
  return batch.usable === 'once-sold' && saleId === null;
}

export function statusOf(voucher: Standing, now: Instant): Status {
  const { pass } = voucher;
  if ((voucher.revokedAt ?? voucher.batch.revokedAt) !== null) return 'revoked';
  if (voucher.spentAt !== null || (pass && (!isLive(pass, now) || bytesLeft(pass) === 0))) return 'expired';
  if (hasStarted(voucher)) return 'active';
  return now < (redeemByOf(voucher) ?? Infinity) ? 'unused' : 'expired';
}

/** Why the voucher itself is no good now. Its pass may still refuse: for the site, the devices, the time or the data. */
export function voucherRefusal(voucher: Standing, now: Instant): Refusal | undefined {
  const { batch } = voucher;
  if (batch.readyAt === null) return new Refusal('wrong-code');
  if ((voucher.revokedAt ?? batch.revokedAt) !== null) return new Refusal('voucher-revoked');
  if (voucher.spentAt !== null) return new Refusal('voucher-spent');
  if (hasStarted(voucher)) return undefined;
  if (isWaitingForSale(voucher)) return new Refusal('voucher-not-sold');
  if (batch.validFrom !== null && now < batch.validFrom)
    return new Refusal('voucher-too-early', { times: { from: batch.validFrom } });
  const redeemBy = redeemByOf(voucher);
  if (redeemBy !== null && now >= redeemBy) return new Refusal('voucher-too-late', { times: { until: redeemBy } });
  return undefined;
}

import type { SiteScope } from '#libs/authority';
import { Json, Key, Table, Text, Whole } from '#libs/database';
import { MEGABYTE } from '#libs/languages';
import type { PlanTerms } from '#libs/plans';
import { MINUTE, type Instant } from '#libs/runtime';

/** One guest's right to a plan. It holds the clock, the devices and the allowance, chain-wide. */
@Table('passes')
export class Pass {
  @Key() id!: string;
  @Text() method!: string;
  @Text() holder!: string;
  @Text() label!: string | null;
  @Json() plan!: PlanTerms;
  @Json() siteIds!: SiteScope;
  @Whole() usedBytes!: number;
  @Whole() createdAt!: Instant;
  /** When a gateway first admitted a device. Until then the pass has cost its holder nothing. */
  @Whole() startedAt!: Instant | null;
  @Whole() endsAt!: Instant | null;
  @Whole() notAfter!: Instant | null;
  /** When Foyer closed it, which for an expiry is a few seconds after `endsAt`. */
  @Whole() endedAt!: Instant | null;
  @Text() endReason!: string | null;
}

export function isLive(pass: Pass, now: Instant): boolean {
  return pass.endedAt === null && (pass.endsAt === null || pass.endsAt > now);
}

export function isGoodAt({ siteIds }: { siteIds: SiteScope }, siteId: string): boolean {
  return siteIds === null || siteIds.includes(siteId);
}

/** When the pass ends, or would if its clock started now. */
export function endOf(pass: Pass, now: Instant): Instant {
  return pass.endsAt ?? Math.min(now + Math.round(pass.plan.durationMinutes * MINUTE), pass.notAfter ?? Infinity);
}

/** Infinite without an allowance. */
export function bytesLeft({ plan, usedBytes }: Pass): number {
  return plan.dataMegabytes === null ? Infinity : Math.max(0, Math.round(plan.dataMegabytes * MEGABYTE) - usedBytes);
}

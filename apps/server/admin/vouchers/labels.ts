import type { SiteScope } from '#libs/authority';
import type { Instant } from '#libs/runtime';
import type { Sites } from '#libs/sites';
import { isWaitingForSale, type Batch, type Status, type VoucherRecord } from '#libs/vouchers';

const SITES_NAMED = 3;

export interface Badge {
  text: string;
  tone?: string;
}

const statusBadges: Record<Status, Badge> = {
  unused: { text: 'Unused', tone: 'info' },
  active: { text: 'Active', tone: 'good' },
  expired: { text: 'Expired' },
  revoked: { text: 'Revoked', tone: 'bad' },
};

export function voucherBadge(voucher: VoucherRecord): Badge {
  if (voucher.status === 'unused' && isWaitingForSale(voucher)) return { text: 'Not sold', tone: 'warn' };
  if (voucher.status === 'expired' && voucher.spentAt !== null) return { text: 'Used as a top-up' };
  return statusBadges[voucher.status];
}

export function batchBadge(batch: Batch, now: Instant): Badge {
  if (batch.revokedAt !== null) return statusBadges.revoked;
  if (batch.readyAt === null) return { text: `Making, ${Math.floor((100 * batch.made) / batch.count)}%`, tone: 'warn' };
  if (now >= (batch.redeemBy ?? Infinity)) return { text: 'Past its date' };
  if (now < (batch.validFrom ?? 0)) return { text: 'Not started', tone: 'info' };
  return { text: batch.usable === 'once-sold' ? 'Stock' : 'Ready', tone: 'good' };
}

export async function siteNames(sites: Sites, siteIds: SiteScope): Promise<string> {
  if (siteIds === null) return 'All sites';
  if (siteIds.length > SITES_NAMED) return `${siteIds.length} sites`;
  return (await Promise.all(siteIds.map(async (id) => (await sites.byId(id)).name))).join(', ');
}

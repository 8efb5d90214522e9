import { Injectable } from '@nestjs/common';
import { bytesLeft } from '#libs/access';
import type { Actor } from '#libs/authority';
import { Mail, MAIL_UNAVAILABLE } from '#libs/mail';
import { Printouts } from '#libs/printing';
import { Receipts } from '#libs/sales';
import { Sites, type Site } from '#libs/sites';
import { Disclosures, hasStarted, owns, planOf, redeemByOf, VoucherCare, Vouchers } from '#libs/vouchers';
import { page, type Reply } from '../shell/index.js';
import { BatchDays } from './batch-days.js';
import { siteNames, voucherBadge } from './labels.js';
import { languageOptions } from './printing.js';

/** A voucher's page: who sold it, where it was used, and on which devices. */
@Injectable()
export class VoucherStory {
  constructor(
    private readonly vouchers: Vouchers,
    private readonly care: VoucherCare,
    private readonly disclosures: Disclosures,
    private readonly printouts: Printouts,
    private readonly receipts: Receipts,
    private readonly sites: Sites,
    private readonly mail: Mail,
  ) {}

  async show(actor: Actor, id: string, withCode = false): Promise<Reply> {
    const voucher = await this.vouchers.get(actor, id);
    const { batch, pass, saleId, soldSiteId, status } = voucher;
    const { devices, sessions } = await this.care.usage(actor, id);
    const soldAt = soldSiteId === null ? undefined : await this.sites.byId(soldSiteId);
    const isOnline = (mac: string): boolean => sessions.some((each) => each.mac === mac && each.endedAt === null);
    return page('admin/vouchers/voucher', {
      title: batch.origin === 'sale' ? `Voucher for ${batch.plan.name}` : `Voucher ${voucher.number} of ${batch.name}`,
      voucher,
      badge: voucherBadge(voucher),
      code: withCode ? (await this.disclosures.ofVoucher(actor, id, 'viewed')).code : undefined,
      plan: pass?.startedAt ? pass.plan : planOf(voucher),
      bytesLeft: pass?.plan.dataMegabytes ? bytesLeft(pass) : undefined,
      redeemBy: redeemByOf(voucher),
      revocation: status === 'revoked' && (voucher.revokedAt === null ? batch : voucher),
      awaitsFirstUse: !hasStarted(voucher) && batch.format !== 'word',
      works: status === 'unused' || status === 'active',
      isOwn: owns(actor, voucher),
      opensBatch: batch.origin === 'staff' && actor.holdsAll(batch.siteIds),
      sites: await siteNames(this.sites, batch.siteIds),
      zone: (soldAt ?? (await BatchDays.of(this.sites, batch.siteIds))).timeZone,
      soldAt,
      sale: saleId !== null && soldAt && actor.holdsAll([soldAt.id]) && (await this.receipts.get(actor, saleId)),
      devices: await this.withSites(devices.map((device) => ({ ...device, isOnline: isOnline(device.mac) }))),
      sessions: await this.withSites(sessions),
      handout: { sites: await this.printouts.sitesFor(actor, batch.siteIds), languages: languageOptions() },
      noMail: !this.mail.isAvailable && MAIL_UNAVAILABLE,
      values: { note: voucher.note, paper: '80mm', site: soldAt?.slug, unit: '60' },
    });
  }

  private withSites<T extends { siteId: string }>(items: T[]): Promise<(T & { site: Site })[]> {
    return Promise.all(items.map(async (item) => ({ ...item, site: await this.sites.byId(item.siteId) })));
  }
}

import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { printLimits, Printouts } from '#libs/printing';
import { Clock } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { Batches, Disclosures } from '#libs/vouchers';
import { page, type Reply } from '../shell/index.js';
import { BatchDays } from './batch-days.js';
import { batchBadge, siteNames, voucherBadge } from './labels.js';
import { languageOptions } from './printing.js';

const FIRST_PAGE = { limit: 50 };

/** A batch's page, which each of its forms shows again when it is turned down. */
@Injectable()
export class BatchScreen {
  constructor(
    private readonly batches: Batches,
    private readonly disclosures: Disclosures,
    private readonly printouts: Printouts,
    private readonly sites: Sites,
    private readonly clock: Clock,
  ) {}

  async show(actor: Actor, id: string, paging: PageRequest = FIRST_PAGE, withCodes = false): Promise<Reply> {
    const batch = await this.batches.get(actor, id);
    const days = await BatchDays.of(this.sites, batch.siteIds);
    const isMaking = batch.readyAt === null && batch.revokedAt === null;
    const { items = [], next } =
      batch.readyAt === null ? {} : await this.disclosures.ofBatch(actor, id, withCodes ? 'viewed' : undefined)(paging);
    const showingCodes = new URLSearchParams({ codes: 'on', cursor: paging.cursor ?? '' }).toString();
    const data = {
      title: batch.name,
      batch,
      isMaking,
      codesPath: !withCodes && actor.may('vouchers.see-codes') && `/admin/batches/${id}?${showingCodes}`,
      badge: batchBadge(batch, this.clock.now()),
      sites: await siteNames(this.sites, batch.siteIds),
      zone: days.timeZone,
      vouchers: items.map((voucher) => ({ ...voucher, badge: voucherBadge(voucher) })),
      next,
      handout: { sites: await this.printouts.sitesFor(actor, batch.siteIds), languages: languageOptions() },
      printLimits,
      values: {
        name: batch.name,
        validFrom: days.dayOf(batch.validFrom),
        redeemBy: days.dayOf(batch.redeemBy),
        paper: 'a4',
        from: 1,
        to: Math.min(batch.count, printLimits.pdf),
      },
    };
    return page('admin/vouchers/batch', data, { refresh: isMaking ? 2 : undefined });
  }
}

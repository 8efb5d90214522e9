import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { field } from '#libs/problems';
import { Clock } from '#libs/runtime';
import { Receipts } from '#libs/sales';
import { Sites, type Site } from '#libs/sites';
import { Batches, VoucherSearch } from '#libs/vouchers';
import {
  Acting,
  AdminController,
  CurrentSite,
  entered,
  Filter,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { batchBadge, siteNames, voucherBadge } from './labels.js';

const filter = z.object({ archived: entered.checkbox });
const findForm = z.object({ text: field.line(200) });
const nothingFound = (): Reply => page('admin/vouchers/found', { title: 'Find a voucher' });

@AdminController('vouchers')
export class VoucherListPages {
  constructor(
    private readonly batches: Batches,
    private readonly search: VoucherSearch,
    private readonly receipts: Receipts,
    private readonly sites: Sites,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Needs('vouchers.view')
  async list(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Filter(filter) { archived }: z.output<typeof filter>,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const { items, next } = await this.batches.list(actor, { site: site?.slug, archived }, paging);
    const rows = items.map(async (batch) => ({
      ...batch,
      badge: batchBadge(batch, this.clock.now()),
      sites: await siteNames(this.sites, batch.siteIds),
    }));
    return page('admin/vouchers/list', { title: 'Vouchers', archived, batches: await Promise.all(rows), next });
  }

  /** A POST, so that no code is left in a browser's history. */
  @Post('find')
  @Needs('vouchers.view')
  find(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(findForm, ({ text }) => this.found(actor, text), nothingFound);
  }

  private async found(actor: Actor, text: string): Promise<Reply> {
    const sales = await this.receipts.search(actor, text);
    const matches = await Promise.all([
      this.search.search(actor, text),
      ...sales.map(({ id }) => this.search.ofSale(actor, id)),
    ]);
    const vouchers = [...new Map(matches.flat().map((voucher) => [voucher.id, voucher])).values()];
    if (vouchers[0] && !vouchers[1]) return redirect(`/admin/vouchers/${vouchers[0].id}`);
    return page('admin/vouchers/found', {
      title: 'Find a voucher',
      values: { text },
      vouchers: vouchers.map((voucher) => ({ ...voucher, badge: voucherBadge(voucher) })),
    });
  }
}

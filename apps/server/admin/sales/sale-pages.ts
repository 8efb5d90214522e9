import { Get, Param, Post, type StreamableFile } from '@nestjs/common';
import { DateTime } from 'luxon';
import { Actor } from '#libs/authority';
import type { Page, PageRequest } from '#libs/database';
import { toDecimal } from '#libs/money';
import {
  Receipts,
  Refunds,
  reversalReason,
  saleFilter,
  Sales,
  type Reversal,
  type Sale,
  type SaleFilter,
} from '#libs/sales';
import { Orders } from '#libs/shop';
import { Sites, type Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  csvDownload,
  CurrentSite,
  Filter,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { tenderChoices, tenderLabels } from './tender-choices.js';

type Listed = Sale & { site: Site };

const decimal =
  (figure: 'unitPrice' | 'tax' | 'total') =>
  (sale: Sale): string =>
    toDecimal({ amount: sale[figure], currency: sale.currency });

@AdminController('sales')
export class SalePages {
  constructor(
    private readonly receipts: Receipts,
    private readonly sales: Sales,
    private readonly refunds: Refunds,
    private readonly orders: Orders,
    private readonly sites: Sites,
  ) {}

  @Get()
  @Needs('sales.view')
  async list(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Filter(saleFilter) asked: SaleFilter,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const { items: sales, next } = await this.listed(actor, { ...asked, site: site?.slug }, paging);
    return page('admin/sales/list', {
      title: 'Sales',
      site,
      asked,
      sales,
      next,
      tenders: tenderChoices(),
      tenderLabels,
    });
  }

  @Get('export')
  @Needs('sales.view')
  export(
    @Acting() actor: Actor,
    @CurrentSite() current: Site | undefined,
    @Filter(saleFilter) asked: SaleFilter,
  ): Promise<StreamableFile> {
    return csvDownload(
      `sales-${current?.slug ?? 'all-sites'}.csv`,
      (paging) => this.listed(actor, { ...asked, site: current?.slug }, paging),
      {
        Receipt: ({ receiptNumber }) => receiptNumber,
        Kind: ({ kind }) => kind,
        Site: ({ site }) => site.name,
        Day: ({ day }) => day,
        Time: ({ at, site }) => DateTime.fromMillis(at, { zone: site.timeZone }).toFormat('HH:mm:ss'),
        Plan: ({ plan }) => plan.name,
        Quantity: ({ quantity }) => quantity,
        Currency: ({ currency }) => currency,
        Price: decimal('unitPrice'),
        Total: decimal('total'),
        Tax: decimal('tax'),
        'Tax %': ({ issuer }) => issuer.taxPercent,
        Tender: ({ tender }) => tender,
        Reference: ({ reference }) => reference,
        Seller: ({ seller }) => seller,
        Room: ({ room }) => room,
        Reason: ({ reason }) => reason,
        Note: ({ note }) => note,
      },
    );
  }

  @Get(':sale')
  @Needs('sales.view')
  async show(@Acting() actor: Actor, @Param('sale') id: string): Promise<Reply> {
    const sale = await this.receipts.get(actor, id);
    return page('admin/sales/sale', {
      title: sale.receiptNumber,
      badge: { sale: undefined, refund: 'Refund', void: 'Void' }[sale.kind],
      sale,
      site: await this.sites.byId(sale.siteId),
      original: sale.reverses && (await this.receipts.get(actor, sale.reverses)),
      vouchers: await this.sales.vouchersOf(actor, sale),
      order: await this.orders.ofSale(actor, sale.id),
      tender: tenderLabels[sale.tender],
      ...(await this.refunds.aftermathOf(sale)),
    });
  }

  @Post(':sale/refund')
  @Needs('sales.refund')
  refund(@Acting() actor: Actor, @Param('sale') id: string, @Posted() form: Form): Promise<Reply> {
    return this.reverse(actor, id, form, 'refund');
  }

  @Post(':sale/void')
  @Needs('sales.refund')
  void(@Acting() actor: Actor, @Param('sale') id: string, @Posted() form: Form): Promise<Reply> {
    return this.reverse(actor, id, form, 'void');
  }

  private reverse(actor: Actor, id: string, form: Form, kind: Reversal['kind']): Promise<Reply> {
    return form.submit(
      reversalReason,
      async ({ reason }) => {
        const { entry } = await this.refunds.reverse(actor, id, { kind, reason });
        return redirect(`/admin/sales/${entry.id}`, `The sale is ${kind}ed, and what it bought has ended.`);
      },
      () => this.show(actor, id),
    );
  }

  private async listed(actor: Actor, filter: SaleFilter, paging: PageRequest): Promise<Page<Listed>> {
    const { items, next } = await this.receipts.list(actor, filter, paging);
    return {
      items: await Promise.all(items.map(async (sale) => ({ ...sale, site: await this.sites.byId(sale.siteId) }))),
      next,
    };
  }
}

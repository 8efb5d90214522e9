import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { mapPage, type Pager } from '#libs/database';
import { field } from '#libs/problems';
import {
  newSale,
  receiptFields,
  Receipts,
  Refunds,
  reportQuery,
  Reports,
  reversalReason,
  saleFilter,
  saleKinds,
  Sales,
  tenderNames,
  type NewSale,
  type ReceiptDetails,
  type ReportQuery,
  type ReportRow,
  type Reversal,
  type Sale,
  type SaleFilter,
} from '#libs/sales';
import { Sites } from '#libs/sites';
import { Acting, Api, IdempotencyKey, Operation } from './rest/index.js';

const entry = z.object({
  id: z.string(),
  receiptNumber: z.string(),
  kind: z.enum(saleKinds),
  reverses: z.string().nullable().describe('The id of the sale that a refund or a void takes back.'),
  site: z.string(),
  at: field.time,
  day: z.string().describe("By the site's own calendar."),
  plan: z.string(),
  quantity: z.int(),
  unitPrice: z.int(),
  total: z.int().describe('Minor units, tax included. Negative for a refund or a void.'),
  tax: z.int(),
  taxPercent: z.number(),
  currency: z.string(),
  tender: z.enum(tenderNames),
  reference: z.string().nullable(),
  seller: z.string(),
  shiftId: z.string().nullable(),
  reason: z.string().nullable(),
  room: z.string().nullable(),
  note: z.string().nullable(),
});
const sale = entry.extend({
  vouchers: z.array(
    z.object({
      id: z.string(),
      code: z.string().optional().describe('Absent for a role without codes.'),
      status: z.string(),
    }),
  ),
});
const reversal = entry.extend({ advice: z.string().nullable().describe('What staff must still do themselves.') });
const reportRow = z.object({
  group: z.string(),
  currency: z.string(),
  sales: z.int(),
  reversals: z.int().describe('The number of refunds and voids.'),
  quantity: z.int(),
  refunded: z.int(),
  total: z.int().describe('After refunds, tax included.'),
  tax: z.int(),
});
const details = z.strictObject(receiptFields);

type Entry = z.input<typeof entry>;
type Reason = z.output<typeof reversalReason>;

@Api()
export class SalesApi {
  constructor(
    private readonly sales: Sales,
    private readonly receipts: Receipts,
    private readonly refunds: Refunds,
    private readonly reports: Reports,
    private readonly sites: Sites,
  ) {}

  @Operation('POST /sales', { needs: 'sales.make', summary: 'Sell vouchers', body: newSale, returns: sale })
  async sell(
    @Acting() actor: Actor,
    @Body() body: NewSale,
    @IdempotencyKey() key?: string,
  ): Promise<z.input<typeof sale>> {
    const sold = await this.sales.sell(actor, body, key);
    return { ...(await this.shown(sold)), vouchers: sold.vouchers };
  }

  @Operation('GET /sales', {
    needs: 'sales.view',
    summary: 'List sales, refunds and voids, newest first',
    query: saleFilter,
    lists: entry,
  })
  list(@Acting() actor: Actor, @Query() query: SaleFilter): Pager<Entry> {
    return async (page) => mapPage(await this.receipts.list(actor, query, page), (each) => this.shown(each));
  }

  @Operation('GET /sales/:sale', { needs: 'sales.view', summary: 'Read a sale and its vouchers', returns: sale })
  async get(@Acting() actor: Actor, @Param('sale') id: string): Promise<z.input<typeof sale>> {
    const sold = await this.receipts.get(actor, id);
    const vouchers = await (actor.may('vouchers.see-codes')
      ? this.sales.codesOf(actor, sold, 'viewed')
      : this.sales.vouchersOf(actor, sold));
    return { ...(await this.shown(sold)), vouchers };
  }

  @Operation('POST /sales/:sale/refund', {
    needs: 'sales.refund',
    summary: 'Refund a sale, and end what it bought',
    body: reversalReason,
    returns: reversal,
  })
  refund(@Acting() actor: Actor, @Param('sale') id: string, @Body() { reason }: Reason): Promise<Entry> {
    return this.reverse(actor, id, { kind: 'refund', reason });
  }

  @Operation('POST /sales/:sale/void', {
    needs: 'sales.refund',
    summary: "Cancel one of today's sales, made by mistake",
    body: reversalReason,
    returns: reversal,
  })
  void(@Acting() actor: Actor, @Param('sale') id: string, @Body() { reason }: Reason): Promise<Entry> {
    return this.reverse(actor, id, { kind: 'void', reason });
  }

  @Operation('GET /reports/sales', {
    needs: 'reports.view',
    summary: 'Sum sales by day, site, plan, seller or tender',
    query: reportQuery,
    lists: reportRow,
  })
  report(@Acting() actor: Actor, @Query() query: ReportQuery): Pager<ReportRow> {
    return this.reports.rows(actor, query);
  }

  @Operation('GET /sites/:site/receipts', {
    needs: 'sales.view',
    summary: "Read a site's tax rate and receipt details",
    returns: details,
  })
  details(@Acting() actor: Actor, @Param('site') slug: string): Promise<ReceiptDetails> {
    return this.receipts.details(actor, slug);
  }

  @Operation('PATCH /sites/:site/receipts', {
    needs: 'sites.manage',
    summary: "Change a site's tax rate and receipt details, for sales from now on",
    body: details.partial(),
    returns: details,
  })
  changeDetails(
    @Acting() actor: Actor,
    @Param('site') slug: string,
    @Body() body: Partial<ReceiptDetails>,
  ): Promise<ReceiptDetails> {
    return this.receipts.changeDetails(actor, slug, body);
  }

  private async reverse(actor: Actor, id: string, how: Reversal): Promise<z.input<typeof reversal>> {
    const made = await this.refunds.reverse(actor, id, how);
    return { ...(await this.shown(made.entry)), advice: made.advice ?? null };
  }

  private async shown(each: Sale): Promise<Entry> {
    const { slug } = await this.sites.byId(each.siteId);
    return { ...each, site: slug, plan: each.plan.slug, taxPercent: each.issuer.taxPercent };
  }
}

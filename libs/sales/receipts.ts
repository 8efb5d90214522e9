import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import {
  allOf,
  cursorAt,
  Database,
  olderThan,
  pageOf,
  sql,
  type Page,
  type PageRequest,
  type Sql,
} from '#libs/database';
import { Preferences } from '#libs/preferences';
import { found } from '#libs/problems';
import { DAY } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { equalAt } from './equal-at.js';
import { Ledger } from './ledger.js';
import { receiptDetails, type ReceiptDetails } from './receipt-details.js';
import type { SaleFilter } from './sale-input.js';
import { Sale } from './sale.js';

const MAX_MATCHES = 10;

/** Finds the ledger's entries for staff, and keeps what a site's receipts say. */
@Injectable()
export class Receipts {
  constructor(
    private readonly db: Database,
    private readonly ledger: Ledger,
    private readonly sites: Sites,
    private readonly preferences: Preferences,
  ) {}

  async get(actor: Actor, id: string): Promise<Sale> {
    const sale = found(await this.ledger.find(id), 'sale');
    actor.requireAt('sales.view', sale.siteId);
    return sale;
  }

  /** Newest first. */
  async list(actor: Actor, filter: SaleFilter, page: PageRequest): Promise<Page<Sale>> {
    const { from, to, tender, kind, shift, receipt } = filter;
    const site = filter.site ? await this.sites.named(filter.site) : undefined;
    const siteIds = site ? [site.id] : actor.siteIds;
    actor.requireAt('sales.view', siteIds);
    const wanted = allOf(
      siteIds && sql`site_id in (${siteIds})`,
      // No site's day is a whole day from UTC's, so the bounds on `at` lose nothing, and they let an index do the work.
      from && sql`day >= ${from} and at > ${Date.parse(from) - DAY}`,
      to && sql`day <= ${to} and at < ${Date.parse(to) + 2 * DAY}`,
      tender && equalAt(siteIds, 'tender', tender),
      kind &&
        (kind === 'sale' ? sql`reverses is null` : sql`reverses is not null and ${equalAt(siteIds, 'kind', kind)}`),
      shift && sql`shift_id = ${shift}`,
      receipt && (await this.numbered(receipt)),
      olderThan(page, 'at', 'receipt_number'),
    );
    const sales = await this.db.read.select(
      Sale,
      sql`select * from sales where ${wanted} order by at desc, receipt_number desc limit ${page.limit + 1}`,
    );
    return pageOf(sales, page, ({ at, receiptNumber }) => cursorAt(at, receiptNumber));
  }

  /** The entries that some typed text may name, such as `paris-12`, `PARIS-000012` or `#12`. */
  async search(actor: Actor, text: string, site?: string): Promise<Sale[]> {
    return (await this.list(actor, { receipt: text, site }, { limit: MAX_MATCHES })).items;
  }

  async details(actor: Actor, slug: string): Promise<ReceiptDetails> {
    return this.preferences.get(receiptDetails, (await this.sites.get(actor, slug, 'sales.view')).id);
  }

  async changeDetails(actor: Actor, slug: string, fields: Partial<ReceiptDetails>): Promise<ReceiptDetails> {
    return this.preferences.change(actor, receiptDetails, (await this.sites.get(actor, slug)).id, fields);
  }

  private async numbered(text: string): Promise<Sql> {
    const [, slug, counter] = /^#?(?:(\S+?)[\s-]+)?(\d{1,12})$/.exec(text.normalize('NFKC').trim()) ?? [];
    const site = slug ? await this.sites.find(slug) : undefined;
    if (!counter || (slug && !site)) return sql`1 = 0`;
    return allOf(site && sql`site_id = ${site.id}`, sql`counter = ${Number(counter)}`);
  }
}

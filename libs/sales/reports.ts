import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Actor } from '#libs/authority';
import { Database, pageOf, sql, type PageRequest, type Pager } from '#libs/database';
import { field, Invalid } from '#libs/problems';
import { Clock, DAY } from '#libs/runtime';
import { addDays, dayAt, Sites } from '#libs/sites';
import { day } from './sale-input.js';
import { tenderNames } from './sale.js';
import { sellersFrom, sitesFrom, sums, sumTakings, type ReportRow, type Selection } from './takings-reader.js';
import type { Figures } from './takings.js';

export type { ReportRow };

export const groupings = ['day', 'site', 'plan', 'seller', 'tender'] as const;
const MAX_DAYS = 2 * 366;

export const reportQuery = z.object({
  by: z.enum(groupings).default('day'),
  from: day.describe("The first day, by each site's own calendar."),
  to: day.describe('The last day, included.'),
  site: field.slug.optional(),
  plan: field.slug.optional(),
  seller: field.line(300).optional(),
  tender: z.enum(tenderNames).optional(),
});
export type ReportQuery = z.output<typeof reportQuery>;
export type Revenue = Figures & { currency: string };

type Place = Pick<ReportRow, 'group' | 'currency'>;

/** By code point, as both engines sort. JavaScript's own order differs beyond U+FFFF. */
const compare = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));
const inOrder = (a: Place, b: Place): number => compare(a.group, b.group) || compare(a.currency, b.currency);

function placeOf({ cursor }: PageRequest): Place {
  if (cursor === undefined) return { group: '', currency: '' };
  const [, currency, group] = /^([A-Z]{3})\.([^\0]+)$/.exec(cursor) ?? [];
  if (!currency || !group) throw new Invalid({ cursor: 'This is not a cursor that this list gave.' });
  return { group, currency };
}

/** Sums of the daily takings. Each is in one currency: no two currencies are ever added. */
@Injectable()
export class Reports {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly clock: Clock,
  ) {}

  /** By group, and then by currency. Sites and sellers grow with the chain, so a page sums only its own. */
  rows(actor: Actor, query: ReportQuery): Pager<ReportRow> {
    let whole: ReportRow[] | undefined;
    return async (page) => {
      const selection = await this.selection(actor, query);
      const after = placeOf(page);
      // Every group has a row. The cursor's own may have none left, and one more tells that another page follows.
      const groups = page.limit + 2;
      let rows: ReportRow[];
      if (query.by === 'site') rows = await this.bySite(selection, after.group, groups);
      else if (query.by === 'seller' && !selection.siteIds && !selection.sellers)
        rows = await this.bySeller(selection, after.group, groups);
      else rows = whole ??= await sumTakings(this.db.read, query.by, selection);
      const following = rows.filter((row) => inOrder(row, after) > 0).sort(inOrder);
      return pageOf(following, page, ({ currency, group }) => `${currency}.${group}`);
    };
  }

  /** What all of a report's rows come to, by currency. */
  async totals(actor: Actor, query: ReportQuery): Promise<Revenue[]> {
    return (await sumTakings(this.db.read, 'currency', await this.selection(actor, query))).sort(inOrder);
  }

  /** What each site has taken on its own today, at one site or at all of the actor's. */
  today(actor: Actor, siteId?: string): Promise<Revenue[]> {
    const siteIds = siteId ? [siteId] : actor.siteIds;
    actor.requireAt('sales.view', siteIds);
    const now = this.clock.now();
    return this.db.read.all<Revenue>(sql`
      select currency, ${sums}
      from ${siteIds ? sql`site_takings where site_id in (${siteIds}) and` : sql`chain_takings where`}
        day >= ${dayAt({ timeZone: 'utc' }, now - DAY)} and day_ends_at > ${now}
      group by currency order by currency`);
  }

  private async selection(actor: Actor, { site, from, to, plan, seller, tender }: ReportQuery): Promise<Selection> {
    const siteIds = site ? [(await this.sites.named(site)).id] : actor.siteIds;
    actor.requireAt('reports.view', siteIds);
    if (to < from) throw new Invalid({ to: 'The last day is before the first.' });
    if (to >= addDays(from, MAX_DAYS)) throw new Invalid({ to: 'A report covers at most two years.' });
    return { from, to, siteIds, sellers: seller ? [seller] : undefined, plan, tender };
  }

  private async bySite(selection: Selection, first: string, count: number): Promise<ReportRow[]> {
    const slugs = new Map((await sitesFrom(this.db.read, selection, first, count)).map(({ id, slug }) => [id, slug]));
    const rows = await sumTakings(this.db.read, 'site_id', { ...selection, siteIds: [...slugs.keys()] });
    return rows.map((row) => ({ ...row, group: slugs.get(row.group) ?? row.group }));
  }

  private async bySeller(selection: Selection, first: string, count: number): Promise<ReportRow[]> {
    const sellers = await sellersFrom(this.db.read, selection, first, count);
    return sumTakings(this.db.read, 'seller', { ...selection, sellers });
  }
}

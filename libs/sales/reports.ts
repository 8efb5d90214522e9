import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Actor } from '#libs/authority';
import { Database, pageOf, sql, type Page, type PageRequest, type Pager } from '#libs/database';
import { field, Invalid } from '#libs/problems';
import { Clock, DAY, giveWay } from '#libs/runtime';
import { addDays, dayAt, Sites } from '#libs/sites';
import { day } from './sale-input.js';
import { tenderNames } from './sale.js';
import { sellersFrom, sums, sumTakings, type ReportRow, type Selection } from './takings-reader.js';
import type { Figures } from './takings.js';

export type { ReportRow };

export const groupings = ['day', 'site', 'plan', 'seller', 'tender'] as const;
const MAX_DAYS = 2 * 366;
/** How many sites or sellers are summed at a time, until a page is full. */
const GROUPS_AT_ONCE = 52;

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
/** The rows of some groups from `first` on, and the group from which to go on, if any may be left. */
type Stretch = (first: string) => Promise<{ rows: ReportRow[]; rest?: string }>;

/** By code point, as both engines sort. JavaScript's own order differs beyond U+FFFF. */
const compare = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b));
const inOrder = (a: Place, b: Place): number => compare(a.group, b.group) || compare(a.currency, b.currency);

function placeOf({ cursor }: PageRequest): Place {
  if (cursor === undefined) return { group: '', currency: '' };
  const [, currency, group] = /^([A-Z]{3})\.([^\0]+)$/.exec(cursor) ?? [];
  if (!currency || !group) throw new Invalid({ cursor: 'This is not a cursor that this list gave.' });
  return { group, currency };
}

async function pageFrom(stretch: Stretch, page: PageRequest): Promise<Page<ReportRow>> {
  const [after, items] = [placeOf(page), [] as ReportRow[]];
  for (let first: string | undefined = after.group; first !== undefined && items.length <= page.limit;) {
    if (first !== after.group) await giveWay();
    const { rows, rest } = await stretch(first);
    items.push(...rows.filter((row) => inOrder(row, after) > 0).sort(inOrder));
    first = rest;
  }
  return pageOf(items, page, ({ currency, group }) => `${currency}.${group}`);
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
      if (query.by === 'site') return pageFrom((first) => this.bySite(selection, first), page);
      if (query.by === 'seller' && !selection.siteIds && !selection.sellers)
        return pageFrom((first) => this.bySeller(selection, first), page);
      return pageFrom(async () => ({ rows: (whole ??= await sumTakings(this.db.read, query.by, selection)) }), page);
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

  private async bySite(selection: Selection, first: string): ReturnType<Stretch> {
    const held = selection.siteIds && new Set(selection.siteIds);
    const sites = (await this.sites.all()).filter(({ id, slug }) => slug >= first && (held?.has(id) ?? true));
    const slugs = new Map(sites.slice(0, GROUPS_AT_ONCE).map(({ id, slug }) => [id, slug]));
    const rows = await sumTakings(this.db.read, 'site_id', { ...selection, siteIds: [...slugs.keys()] });
    return {
      rows: rows.map((row) => ({ ...row, group: slugs.get(row.group) ?? row.group })),
      rest: sites[GROUPS_AT_ONCE]?.slug,
    };
  }

  private async bySeller(selection: Selection, first: string): ReturnType<Stretch> {
    const sellers = await sellersFrom(this.db.read, first, GROUPS_AT_ONCE + 1);
    const rows = await sumTakings(this.db.read, 'seller', { ...selection, sellers: sellers.slice(0, GROUPS_AT_ONCE) });
    return { rows, rest: sellers[GROUPS_AT_ONCE] };
  }
}

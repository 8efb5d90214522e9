import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Actor } from '#libs/authority';
import { allOf, Database, identifier, joinSql, sql } from '#libs/database';
import { field, Invalid } from '#libs/problems';
import { Clock, DAY, giveWay } from '#libs/runtime';
import { addDays, dayAt, Sites, type Day } from '#libs/sites';
import { day } from './sale-input.js';
import { tenderNames } from './sale.js';
import { addFigures, figureNames, noFigures, type Figures } from './takings.js';

export const groupings = ['day', 'site', 'plan', 'seller', 'tender'] as const;
const MAX_DAYS = 2 * 366;
/** How many days of one site a query may sum before guests' logins get their turn. */
const SITE_DAYS_PER_QUERY = 400;
const CHAIN_DAYS_PER_QUERY = 14;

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

/** A day, a site's or plan's slug, a seller or a tender, in one currency. */
export type ReportRow = Figures & { group: string; currency: string };
export type Revenue = Figures & { currency: string };

const sums = joinSql(
  figureNames.map(identifier).map((name) => sql`cast(sum(${name}) as bigint) as ${name}`),
  ', ',
);

/** Sums of the daily takings. Each is in one currency: no two currencies are ever added. */
@Injectable()
export class Reports {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly clock: Clock,
  ) {}

  /** By currency, and then by group. */
  async report(actor: Actor, query: ReportQuery): Promise<ReportRow[]> {
    const { by, from, to, plan, seller, tender } = query;
    const site = query.site ? await this.sites.named(query.site) : undefined;
    const siteIds = site ? [site.id] : actor.siteIds;
    actor.requireAt('reports.view', siteIds);
    if (to < from) throw new Invalid({ to: 'The last day is before the first.' });
    if (to >= addDays(from, MAX_DAYS)) throw new Invalid({ to: 'A report covers at most two years.' });

    const ofChain = siteIds === null && !seller && by !== 'site' && by !== 'seller';
    const siteCount = (siteIds ?? (await this.sites.open())).length;
    const step = ofChain ? CHAIN_DAYS_PER_QUERY : Math.ceil(SITE_DAYS_PER_QUERY / Math.max(1, siteCount));
    const group = identifier(by === 'site' ? 'site_id' : by);
    const wanted = allOf(
      siteIds && sql`site_id in (${siteIds})`,
      plan && sql`plan = ${plan}`,
      seller && sql`seller = ${seller}`,
      tender && sql`tender = ${tender}`,
      sql`day <= ${to}`,
    );
    const rows = new Map<string, ReportRow>();
    for (let first: Day = from; first <= to; first = addDays(first, step)) {
      if (first > from) await giveWay();
      const part = await this.db.read.all<ReportRow>(sql`
        select ${group} as "group", currency, ${sums} from ${identifier(ofChain ? 'chain_takings' : 'site_takings')}
        where day >= ${first} and day < ${addDays(first, step)} and ${wanted} group by ${group}, currency`);
      for (const row of part) {
        const sum = rows.get(row.currency + row.group);
        if (sum) addFigures(sum, row);
        else rows.set(row.currency + row.group, row);
      }
    }
    if (by === 'site') {
      const slugs = new Map((await this.sites.open()).map(({ id, slug }) => [id, slug]));
      for (const row of rows.values()) row.group = slugs.get(row.group) ?? (await this.sites.byId(row.group)).slug;
    }
    return [...rows.values()].sort((a, b) => (a.currency + a.group < b.currency + b.group ? -1 : 1));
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
}

export function totalsByCurrency(rows: readonly Revenue[]): Revenue[] {
  const totals = new Map<string, Revenue>();
  for (const row of rows) {
    const total = totals.get(row.currency) ?? { ...noFigures, currency: row.currency };
    addFigures(total, row);
    totals.set(row.currency, total);
  }
  return [...totals.values()];
}

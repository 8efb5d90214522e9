import { allOf, identifier, joinSql, sql, type Reader } from '#libs/database';
import { giveWay } from '#libs/runtime';
import { addDays, type Day } from '#libs/sites';
import { addFigures, figureNames, type Figures } from './takings.js';

/** How many days of one site or seller a query may sum before guests' logins get their turn. */
const DAYS_PER_QUERY = 800;
const CHAIN_DAYS_PER_QUERY = 14;

/** A part of the takings. Without `siteIds` it is the whole chain's. */
export interface Selection {
  from: Day;
  to: Day;
  siteIds: readonly string[] | null;
  sellers?: readonly string[];
  plan?: string;
  tender?: string;
}

/** A day, a site, a plan's slug, a seller or a tender, in one currency. */
export type ReportRow = Figures & { group: string; currency: string };

export const sums = joinSql(
  figureNames.map(identifier).map((name) => sql`cast(sum(${name}) as bigint) as ${name}`),
  ', ',
);

/** Reads the coarsest tally that can answer, so grouping by site needs `siteIds`, and by seller those or `sellers`. */
export async function sumTakings(reader: Reader, column: string, selection: Selection): Promise<ReportRow[]> {
  const { from, to, siteIds, sellers, plan, tender } = selection;
  const table = identifier(siteIds ? 'site_takings' : sellers ? 'seller_takings' : 'chain_takings');
  const named = siteIds ?? sellers;
  const step = named ? Math.ceil(DAYS_PER_QUERY / Math.max(1, named.length)) : CHAIN_DAYS_PER_QUERY;
  const wanted = allOf(
    siteIds && sql`site_id in (${siteIds})`,
    sellers && sql`seller in (${sellers})`,
    plan && sql`plan = ${plan}`,
    tender && sql`tender = ${tender}`,
  );
  const rows = new Map<string, ReportRow>();
  for (let first = from; first <= to;) {
    if (first > from) await giveWay();
    const next = addDays(first, step);
    const part = await reader.all<ReportRow>(sql`
      select ${identifier(column)} as "group", currency, ${sums} from ${table}
      where day >= ${first} and ${next > to ? sql`day <= ${to}` : sql`day < ${next}`} and ${wanted} group by 1, 2`);
    for (const row of part) {
      const sum = rows.get(row.currency + row.group);
      if (sum) addFigures(sum, row);
      else rows.set(row.currency + row.group, row);
    }
    first = next;
  }
  return [...rows.values()];
}

/** The next sellers in order. It hops along the index, whereas `select distinct` would read each one's whole past. */
export async function sellersFrom(reader: Reader, first: string, count: number): Promise<string[]> {
  const rows = await reader.all<{ seller: string }>(sql`
    with recursive hops (seller, hop) as (
      select min(seller), 1 from seller_takings where seller >= ${first}
      union all
      select (select min(seller) from seller_takings where seller > hops.seller), hop + 1
      from hops where hops.seller is not null and hop < ${count})
    select seller from hops where seller is not null order by hop`);
  return rows.map(({ seller }) => seller);
}

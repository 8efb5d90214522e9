import { allOf, identifier, joinSql, sql, type Reader, type Sql } from '#libs/database';
import { giveWay } from '#libs/runtime';
import { addDays, type Day, type Site } from '#libs/sites';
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

type Named = Pick<Site, 'id' | 'slug'>;

export const sums = joinSql(
  figureNames.map(identifier).map((name) => sql`cast(sum(${name}) as bigint) as ${name}`),
  ', ',
);

function narrowedBy({ sellers, plan, tender }: Selection): Sql {
  return allOf(sellers && sql`seller in (${sellers})`, plan && sql`plan = ${plan}`, tender && sql`tender = ${tender}`);
}

/** Reads the coarsest tally that can answer, so grouping by site needs `siteIds`, and by seller those or `sellers`. */
export async function sumTakings(reader: Reader, column: string, selection: Selection): Promise<ReportRow[]> {
  const { from, to, siteIds, sellers } = selection;
  const table = identifier(siteIds ? 'site_takings' : sellers ? 'seller_takings' : 'chain_takings');
  const named = siteIds ?? sellers;
  const step = named ? Math.ceil(DAYS_PER_QUERY / Math.max(1, named.length)) : CHAIN_DAYS_PER_QUERY;
  const wanted = allOf(siteIds && sql`site_id in (${siteIds})`, narrowedBy(selection));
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

/** The next sites by slug, from `first` on, that have takings in the selection. */
export function sitesFrom(reader: Reader, selection: Selection, first: string, count: number): Promise<Named[]> {
  const { from, to, siteIds } = selection;
  // With `exists`, PostgreSQL might read all the takings at once instead of looking until it has enough.
  return reader.all<Named>(sql`
    select id, slug from sites
    where ${allOf(siteIds && sql`id in (${siteIds})`)} and slug >= ${first} and (
      select 1 from site_takings
      where site_id = sites.id and day >= ${from} and day <= ${to} and ${narrowedBy(selection)} limit 1) is not null
    order by slug limit ${count}`);
}

/** The same for the chain's sellers. It hops along an index, whereas `select distinct` would read each one's whole past. */
export async function sellersFrom(
  reader: Reader,
  selection: Selection,
  first: string,
  count: number,
): Promise<string[]> {
  const { from, to } = selection;
  const wanted = narrowedBy(selection);
  const rows = await reader.all<{ seller: string }>(sql`
    with recursive hops (name) as (
      select min(seller) from seller_takings where seller >= ${first} and ${wanted}
      union all
      select (select min(seller) from seller_takings where seller > name and ${wanted}) from hops where name is not null)
    select name as seller from hops where (
      select 1 from seller_takings where seller = name and day >= ${from} and day <= ${to} and ${wanted} limit 1) is not null
    limit ${count}`);
  return rows.map(({ seller }) => seller);
}

import type { SiteScope } from '#libs/authority';
import { identifier, sql, type Sql } from '#libs/database';

/**
 * A filter for a list of some sites. For several, SQLite would walk the whole chain's index of the column. An expression
 * cannot use that index, so it reads only those sites' rows.
 */
export function equalAt(siteIds: SiteScope, column: string, value: string): Sql {
  return siteIds && siteIds.length > 1
    ? sql`${identifier(column)} || '' = ${value}`
    : sql`${identifier(column)} = ${value}`;
}

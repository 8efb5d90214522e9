import type { Page } from '#libs/database';
import type { Site, Sites } from '#libs/sites';

/** Gives each row its site as `hotel`, for its name and its time zone. */
export async function withSites<Row extends { siteId: string }>(
  sites: Sites,
  { items, next }: Page<Row>,
): Promise<Page<Row & { hotel: Site }>> {
  return {
    next,
    items: await Promise.all(items.map(async (row) => ({ ...row, hotel: await sites.byId(row.siteId) }))),
  };
}

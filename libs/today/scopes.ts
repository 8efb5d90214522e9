import type { SiteScope } from '#libs/authority';

/** Figures are kept for each site and once more for the chain, so that the chain's cost no more to read than a site's. */
export const CHAIN = 'chain';

export function scopesOf(siteIds: SiteScope): readonly string[] {
  return siteIds ?? [CHAIN];
}

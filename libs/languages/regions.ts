const regions = {
  en: ['AU', 'CA', 'GB', 'IE', 'IN', 'NZ', 'SG', 'ZA'],
  fr: ['CA', 'CH'],
  de: ['AT', 'CH'],
  it: ['CH'],
  es: ['419', 'AR', 'CL', 'CO', 'MX', 'US'],
  pt: ['PT'],
};

/**
 * Where dates or amounts differ from the bare language's, by lower-case tag. The list is closed because each locale
 * keeps its formats in memory, and a browser may send any tag.
 */
export const regionalLocales: ReadonlyMap<string, string> = new Map(
  Object.entries(regions).flatMap(([code, list]) =>
    list.map((region) => [`${code}-${region.toLowerCase()}`, `${code}-${region}`]),
  ),
);

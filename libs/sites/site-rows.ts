import { Invalid, parse, slugFor } from '#libs/problems';
import type { Column } from '#libs/spreadsheets';
import { methodNames, newSite, withScheme, type NewSite } from './site-input.js';

export const siteColumns = {
  name: { required: true, aliases: ['hotel name', 'site name', 'hotel', 'site', 'property'] },
  slug: { aliases: ['short name', 'code'] },
  timeZone: { required: true, aliases: ['zone', 'tz'] },
  currency: { required: true },
  language: {},
  brand: {},
  url: { required: true, aliases: ['gateway url', 'gateway address', 'gateway ip', 'gateway'] },
  apiPassword: { required: true, verbatim: true, aliases: ['gateway password', 'password'] },
  secret: { verbatim: true, aliases: ['login secret'] },
  certificateSha256: { aliases: ['fingerprint', 'certificate', 'sha256'] },
  legacyTls: {},
  loginUrl: { aliases: ['pre-login url'] },
  admission: {},
  methods: { aliases: ['login methods'] },
  freePlan: {},
  roomPlans: {},
} satisfies Record<string, Column>;

export type SiteColumn = keyof typeof siteColumns;
export type SiteCells = Record<SiteColumn, string>;

const YES = /^(yes|y|true|1|on|x)$/i;
const NO = /^(no|n|false|0|off|)$/i;

function words(cell: string): string[] {
  return cell
    .toLowerCase()
    .split(/[\s,;|+/]+/)
    .filter(Boolean);
}

function methodsIn({ methods, freePlan, roomPlans }: SiteCells): object {
  const named = words(methods || 'voucher').map((word) => (word === 'radius' ? word : word.replace(/s$/, '')));
  const unknown = named.find((name) => !methodNames.some((known) => known === name));
  if (unknown) throw new Invalid({ methods: `There is no method "${unknown}". Use ${methodNames.join(', ')}.` });
  return {
    ...Object.fromEntries(named.map((name) => [name, {}])),
    ...(freePlan && { free: { plan: freePlan } }),
    ...(roomPlans && { room: { plans: words(roomPlans) } }),
  };
}

/** The site that a row describes, or an `Invalid` whose paths `columnOf` can place. */
export function siteInRow(cells: SiteCells): NewSite {
  const given = (column: SiteColumn): string | undefined => (cells[column].trim() ? cells[column] : undefined);
  return parse(newSite, {
    slug: slugFor(cells.name, given('slug')),
    name: cells.name,
    timeZone: given('timeZone'),
    currency: given('currency'),
    language: given('language')?.toLowerCase(),
    brand: given('brand')?.replace(/\s+/g, '-'),
    methods: methodsIn(cells),
    gateway: {
      url: given('url') && withScheme(cells.url),
      apiPassword: given('apiPassword'),
      secret: given('secret'),
      certificateSha256: given('certificateSha256'),
      legacyTls: YES.test(cells.legacyTls) || (NO.test(cells.legacyTls) ? false : cells.legacyTls),
      loginUrl: given('loginUrl'),
      admission: given('admission')?.toLowerCase(),
    },
  });
}

export function columnOf(path: string): SiteColumn {
  const [first, second] = path.split('.');
  if (first === 'methods' && second === 'free') return 'freePlan';
  if (first === 'methods' && second === 'room') return 'roomPlans';
  return (first === 'gateway' ? second : first) as SiteColumn;
}

import { IANAZone } from 'luxon';
import { z } from 'zod';
import { FORBIDDEN_HOST, isForbiddenHost } from '#libs/addresses';
import { lookOverrides } from '#libs/brands';
import { parseFingerprint } from '#libs/inngate';
import { ENGLISH, languageCode } from '#libs/languages';
import { currency, gatewayPlanName, price } from '#libs/plans';
import { field } from '#libs/problems';

/** In the order in which the form shows them. */
export const methodNames = ['room', 'voucher', 'member', 'radius', 'free'] as const;
export type MethodName = (typeof methodNames)[number];

const methods = z
  .strictObject({
    room: z.strictObject({ plans: z.array(field.slug).min(1).max(12) }),
    voucher: z.strictObject({}),
    member: z.strictObject({}),
    radius: z.strictObject({ plan: field.slug.optional().describe('Gives what the RADIUS reply leaves unsaid.') }),
    free: z.strictObject({ plan: field.slug }),
  })
  .partial();
export type Methods = z.output<typeof methods>;

const location = z.strictObject({
  index: z.int().min(0).max(100_000).describe("The gateway's location_index."),
  name: field.line(100),
  methods: methods.optional().describe("Replaces the site's methods here."),
});
export type Location = z.output<typeof location>;

const knownDevices = z.strictObject({
  readmit: z
    .enum(['foyer', 'gateway', 'off'])
    .default('foyer')
    .describe('Who lets a device with a live pass back in without a form.'),
  memberDays: z.int().min(0).max(366).default(30).describe("How long a member's device is remembered."),
  swapsPerDay: z.int().min(0).max(100).default(3).describe('How often a guest may replace or remove a device.'),
});
export type KnownDevices = z.output<typeof knownDevices>;

/** The parts of a site that read the same going in and coming out. */
export const siteParts = {
  methods,
  locations: z
    .array(location)
    .max(500)
    .refine((all) => new Set(all.map(({ index }) => index)).size === all.length, 'Two locations have the same index.'),
  plans: z
    .record(field.slug, z.strictObject({ price: price.optional(), gatewayPlan: gatewayPlanName.optional() }))
    .describe("This site's own price and gateway plan, by plan."),
  look: lookOverrides,
  knownDevices,
};

export const gatewayUrl = z
  .url({ protocol: /^https?$/, error: 'This must be an address such as https://203.0.113.10.', abort: true })
  .max(300)
  .refine(
    (text) => /^(\/api)?\/?$/.test(new URL(text).href.slice(new URL(text).origin.length)),
    'Give the address alone, without a path or a user name.',
  )
  .refine((text) => !isForbiddenHost(new URL(text).hostname), FORBIDDEN_HOST)
  .transform((text) => new URL(text).origin);

/** People write a gateway's address as `203.0.113.10:8443`. */
export function withScheme(address: string): string {
  return address.includes('://') ? address : `https://${address.trim()}`;
}

const zonesByLowerCase = new Map(
  ['UTC', ...Intl.supportedValuesOf('timeZone')].map((zone) => [zone.toLowerCase(), zone]),
);

const timeZone = z
  .string()
  .trim()
  .max(100)
  .overwrite((text) => text.replaceAll(' ', '_'))
  .overwrite((zone) => zonesByLowerCase.get(zone.toLowerCase()) ?? zone)
  .refine(
    (zone) => zonesByLowerCase.has(zone.toLowerCase()) || IANAZone.isValidZone(zone),
    'This must be a time zone such as Europe/Paris.',
  );

const gateway = {
  url: gatewayUrl,
  apiPassword: z.string().min(1).max(200),
  secret: z.string().min(1).max(200).nullable().describe('The secret that the gateway gives to auth_init.'),
  certificateSha256: z
    .string()
    .refine(
      (text) => parseFingerprint(text) !== undefined,
      'This must be a SHA-256 fingerprint: 64 hexadecimal digits.',
    )
    .transform((text) => parseFingerprint(text) ?? null)
    .nullable(),
  ca: z
    .string()
    .max(20_000)
    .includes('-----BEGIN CERTIFICATE-----', 'This must be a certificate in PEM form.')
    .nullable(),
  legacyTls: z.boolean(),
  loginUrl: field.webAddress.describe("The gateway's pre-login URL, through which a guest gets a new SID."),
  admission: z.enum(['account', 'sid-only']),
};

const fields = {
  name: field.line(100),
  timeZone,
  currency,
  language: languageCode,
  brand: field.slug.nullable(),
  ...siteParts,
};

export const newSite = z.strictObject({
  slug: field.newSlug,
  ...fields,
  language: fields.language.default(ENGLISH),
  brand: fields.brand.default(null),
  gateway: z.strictObject({
    ...gateway,
    secret: field.orNone(gateway.secret).default(null),
    certificateSha256: field.orNone(gateway.certificateSha256).default(null),
    ca: gateway.ca.default(null),
    legacyTls: gateway.legacyTls.default(false),
    loginUrl: gateway.loginUrl.default('http://ezxcess.antlabs.com/login.init'),
    admission: gateway.admission.default('account'),
  }),
  methods: methods.default({ voucher: {} }),
  locations: fields.locations.default([]),
  plans: fields.plans.default({}),
  look: fields.look.default({}),
  knownDevices: knownDevices.prefault({}),
});
export type NewSite = z.output<typeof newSite>;

/** Each given field is replaced whole, except `gateway`, whose parts are replaced one by one. */
export const siteChanges = z.strictObject({ ...fields, gateway: z.strictObject(gateway).partial() }).partial();
export type SiteChanges = z.output<typeof siteChanges>;

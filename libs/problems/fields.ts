import { z } from 'zod';

/** One line of a person's text, trimmed. */
export function line(maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .min(1)
    .max(maxLength)
    .regex(/^\P{Cc}*$/u, 'Use one line, without control characters.');
}

/** Why staff did something, in their own words. */
export const reason = line(200);

/** Many systems export a missing value as blank text. */
export function orNone<S extends z.ZodType>(schema: S): z.ZodType<z.output<S> | null> {
  return z.preprocess((value) => (typeof value === 'string' && value.trim() === '' ? null : value), schema.nullable());
}

export function paragraphs(maxLength: number): z.ZodString {
  return z
    .string()
    .trim()
    .overwrite((text) => text.replace(/\r\n?/g, '\n'))
    .max(maxLength);
}

/** The name by which URLs and the REST API know a site, a plan or a brand. */
export const slug = z
  .string()
  .trim()
  .toLowerCase()
  .min(1)
  .max(64)
  .regex(/^[a-z0-9][a-z0-9_-]*$/, 'Use letters, digits and hyphens, starting with a letter or a digit.');

/** For something new. These two words are the addresses of admin pages. */
export const newSlug = slug.refine(
  (text) => !['new', 'import'].includes(text),
  'This word is reserved. Choose another slug.',
);

/** A site, a plan or a brand, written as its slug. */
export const asSlug = z
  .object({ slug: z.string() })
  .transform((named) => named.slug)
  .pipe(z.string());

/** A list's filter. */
export const archived = z.stringbool().default(false).describe('List the archived ones instead.');

export const email = z
  .string()
  .trim()
  .toLowerCase()
  .max(254)
  .regex(/^[^\s\p{Cc}@<>(),;:"\\]+@[\p{L}\p{N}-]+(\.[\p{L}\p{N}-]+)+$/u, 'This is not an e-mail address.');

export const webAddress = z
  .url({ protocol: /^https?$/, normalize: true, error: 'This must be an http:// or https:// address.' })
  .max(2000);

/** A calendar day, `YYYY-MM-DD`. */
export const day = z.iso.date('This must be a date, such as 2026-03-01.');

const FIRST_INSTANT = Date.parse('0000-01-01T00:00:00Z');
const LAST_INSTANT = Date.parse('9999-12-31T23:59:59.999Z');

/** An RFC 3339 time, read as an instant. Its zone may not push it out of the years that can be written back. */
export const instant = z
  .string()
  .toUpperCase()
  .check(z.iso.datetime({ offset: true, error: 'This must be a time with its zone, such as 2026-03-01T14:00:00Z.' }))
  .transform((text) => Math.min(Math.max(Date.parse(text), FIRST_INSTANT), LAST_INSTANT));

/** An instant, written as an RFC 3339 time. */
export const time = z
  .number()
  .transform((at) => new Date(at).toISOString())
  .pipe(z.string().meta({ format: 'date-time' }));

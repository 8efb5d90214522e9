import { z } from 'zod';
import { field } from '#libs/problems';
import { OversizeUpload, Upload } from './uploads.js';

export const ALL_SITES = '*';

const asList = (value: unknown): unknown[] => (value === undefined ? [] : [value].flat());

/** `entered.number(z.int().min(1))`. Text that is no plain number reaches the schema as text, which refuses it. */
export function number<S extends z.ZodType>(schema: S): z.ZodType<z.output<S>> {
  return z.preprocess((value) => {
    const text = typeof value === 'string' ? value.normalize('NFKC').trim() : '';
    if (/^-?[1-9]\d{0,2}([, ]\d{3})+$/.test(text)) return Number(text.replace(/[, ]/g, ''));
    return /^-?\d+([.,]\d+)?$/.test(text) ? Number(text.replace(',', '.')) : value;
  }, schema);
}

export const checkbox: z.ZodType<boolean> = z.preprocess((value) => value !== undefined, z.boolean());

/** A field that may be sent any number of times, as ticked boxes are. Give it the schema of the whole list. */
export function list<S extends z.ZodType>(schema: S): z.ZodType<z.output<S>> {
  return z.preprocess(asList, schema);
}

/** Fields named `rows.0.name`, `rows.1.name`, as a list without the rows that were left blank. */
export function rows<S extends z.ZodType>(row: S): z.ZodType<z.output<S>[]> {
  const unlessBlank = (value: unknown): unknown => (Object.keys(value ?? {}).length > 0 ? value : undefined);
  return z
    .record(z.string(), z.preprocess(unlessBlank, row.optional()))
    .default({})
    .transform((byIndex) => Object.values(byIndex).filter((each) => each !== undefined) as z.output<S>[]);
}

/** Left blank, it is `null`, which clears what was stored. */
export function orNull<S extends z.ZodType>(schema: S): z.ZodType<z.output<S> | null> {
  return z.preprocess((value) => value ?? null, schema.nullable());
}

/** The sites picker's slugs, or `null` for the whole chain. Sites ticked beside "All sites" win, being the narrower. */
export const sites: z.ZodType<string[] | null> = list(
  z.array(z.union([z.literal(ALL_SITES), field.slug])).min(1, 'Choose at least one site.'),
).transform((ticked) => {
  const slugs = ticked.filter((each) => each !== ALL_SITES);
  return slugs.length > 0 ? slugs : null;
});

/** The route needs `@Uploads`. */
export const file = z.custom<Upload>((value) => value instanceof Upload, {
  error: ({ input }) =>
    input instanceof OversizeUpload ? `This file is larger than ${input.megabytes} MB.` : 'Choose a file.',
});

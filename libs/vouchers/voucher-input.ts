import { z } from 'zod';
import { field } from '#libs/problems';
import { formatNames } from './code-format.js';
import { isStrong, LONGEST_CODE, plainCode, SHORTEST_CODE } from './typed-code.js';

export const MAX_BATCH_SIZE = 100_000;
const SHORTEST_WORD = 8;
export const MAX_EXTENSION_MINUTES = 366 * 24 * 60;

const word = field
  .line(LONGEST_CODE)
  .regex(/^[\p{L}\p{Nd}][\p{L}\p{M}\p{Nd} -]*$/u, 'Use letters, digits, spaces and hyphens.')
  .refine((text) => plainCode(text).length >= SHORTEST_WORD, `Use at least ${SHORTEST_WORD} letters and digits.`)
  .refine((text) => plainCode(text).length <= LONGEST_CODE, 'This is too long to type.')
  // Guesses at it would escape the slowing of weak ones.
  .refine((text) => !isStrong(plainCode(text)), 'This has the shape of a random code. Add a letter or a digit.')
  .refine((text) => /\p{L}/u.test(text) && new Set(plainCode(text)).size >= 4, 'This is too easy to guess.');

export const newBatch = z
  .strictObject({
    name: field.line(100),
    plan: field.slug,
    count: z.int().min(1).max(MAX_BATCH_SIZE).optional().describe('Required, except for a word.'),
    sites: z.array(field.slug).min(1).max(2000).nullish().describe('By default every site, those to come included.'),
    validFrom: field.instant.nullish(),
    redeemBy: field.instant.nullish().describe('The last moment for a first use. A word needs one, and ends then.'),
    format: z.enum(formatNames).optional().describe('By default `standard`, or `word` when one is given.'),
    length: z.int().min(SHORTEST_CODE).max(20).optional().describe('Of a random code: by default 10, or 14 digits.'),
    word: word.optional().describe('One code that everyone at an event shares.'),
    devices: z.int().min(1).max(10_000).optional().describe("In place of the plan's. A word needs it."),
    usable: z.enum(['at-once', 'once-sold']).default('at-once').describe('`once-sold` is for pre-printed stock.'),
  })
  .transform((input) => ({ ...input, format: input.format ?? (input.word === undefined ? 'standard' : 'word') }))
  .superRefine((input, context) => {
    const refuse = (name: string, message: string): void => context.addIssue({ code: 'custom', path: [name], message });
    if ((input.redeemBy ?? Infinity) <= (input.validFrom ?? -Infinity))
      refuse('redeemBy', 'This must be after the start.');
    if (input.format !== 'word') {
      if (input.count === undefined) refuse('count', 'This is required.');
      if (input.word !== undefined) refuse('word', 'Only the format "word" takes one.');
      return;
    }
    if (input.word === undefined) refuse('word', 'This is required.');
    if (input.devices === undefined) refuse('devices', 'Say how many devices may share the word.');
    if (!input.redeemBy) refuse('redeemBy', 'A word gets passed around, so it needs an end.');
    if ((input.count ?? 1) !== 1) refuse('count', 'A word is one voucher. Set its number of devices instead.');
    if (input.length !== undefined) refuse('length', 'Only a random code takes one.');
    if (input.usable !== 'at-once') refuse('usable', 'A word cannot be sold as stock.');
  })
  .transform((input) => ({ ...input, count: input.count ?? 1 }));
export type NewBatch = z.output<typeof newBatch>;

export const batchChanges = z
  .strictObject({ name: field.line(100), validFrom: field.instant.nullable(), redeemBy: field.instant.nullable() })
  .partial();
export type BatchChanges = z.output<typeof batchChanges>;

export const voucherChanges = z.strictObject({ note: field.line(200).nullable() });
export type VoucherChanges = z.output<typeof voucherChanges>;

export const revocation = z.strictObject({ reason: field.reason });

export const extension = z
  .strictObject({
    minutes: z
      .int()
      .min(1)
      .max(MAX_EXTENSION_MINUTES)
      .optional()
      .describe('More time online. For an expired one, from now.'),
    redeemBy: field.instant.optional().describe('A new last moment for the first use.'),
  })
  .refine(({ minutes, redeemBy }) => (minutes ?? redeemBy) !== undefined, 'Give minutes, redeemBy or both.');
export type Extension = z.output<typeof extension>;

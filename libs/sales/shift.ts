import { z } from 'zod';
import { Key, Table, Text, Whole } from '#libs/database';
import { field } from '#libs/problems';
import type { Instant } from '#libs/runtime';

/** A stretch of work at a site's cash drawer. Every entry made at the site while it is open belongs to it. */
@Table('shifts')
export class Shift {
  @Key() id!: string;
  @Text() siteId!: string;
  @Text() currency!: string;
  @Whole() openingFloat!: number;
  @Text() openedBy!: string;
  @Whole() openedAt!: Instant;
  @Text() closedBy!: string | null;
  @Whole() closedAt!: Instant | null;
  /** The float and the cash taken, less the cash given back, as of the closing. */
  @Whole() expected!: number | null;
  @Whole() counted!: number | null;
  @Text() note!: string | null;
}

const cash = z.int().min(0).max(1e13).describe('Minor units.');

export const newShift = z.strictObject({ site: field.slug, openingFloat: cash });
export type NewShift = z.output<typeof newShift>;

export const shiftCount = z.strictObject({ counted: cash, note: field.line(500).optional() });
export type ShiftCount = z.output<typeof shiftCount>;

import type { SiteScope } from '#libs/authority';
import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { PlanTerms } from '#libs/plans';
import type { Instant } from '#libs/runtime';
import type { FormatName } from './code-format.js';

/** Vouchers made together, on the same terms. Each sale has a batch of its own, which no list shows. */
@Table('voucher_batches')
export class Batch {
  @Key() id!: string;
  @Text() name!: string;
  @Text() origin!: 'staff' | 'sale';
  @Json() plan!: PlanTerms;
  @Json() siteIds!: SiteScope;
  /** Lets an index find the batches of staff who hold only some sites. */
  @Text() firstSiteId!: string | null;
  @Text() format!: FormatName;
  @Whole() codeLength!: number;
  @Text() usable!: 'at-once' | 'once-sold';
  @Whole() count!: number;
  @Whole() made!: number;
  @Whole() validFrom!: Instant | null;
  /** The last moment for a first use. For a chosen word, also the end of everyone's access. */
  @Whole() redeemBy!: Instant | null;
  @Text() createdBy!: string;
  @Whole() createdAt!: Instant;
  /** Until every voucher exists, none is shown and none works. */
  @Whole() readyAt!: Instant | null;
  @Whole() revokedAt!: Instant | null;
  @Text() revokeReason!: string | null;
  @Whole() archivedAt!: Instant | null;
}

/** A login writes nothing here: whether a voucher has been used is told by its pass. */
@Table('vouchers')
export class Voucher {
  @Key() id!: string;
  @Text() batchId!: string;
  /** From 1 within the batch. It is printed, so that staff can name a voucher without its code. */
  @Whole() number!: number;
  /** The keyed hash of the code. A word that has ended gives it up when a new batch takes the word. */
  @Text() digest!: string | null;
  @Text() sealedCode!: string;
  @Text() note!: string | null;
  @Text() noteKey!: string | null;
  /** Time that staff added before the first use. */
  @Whole() extraMinutes!: number;
  /** In place of the batch's. */
  @Whole() redeemBy!: Instant | null;
  @Text() saleId!: string | null;
  @Text() soldSiteId!: string | null;
  /** When it topped up another pass, instead of getting its own. */
  @Whole() spentAt!: Instant | null;
  @Text() spentOnPassId!: string | null;
  @Whole() revokedAt!: Instant | null;
  @Text() revokeReason!: string | null;
}

const HOLDER_PREFIX = 'voucher:';

export function holderOf(voucherId: string): string {
  return HOLDER_PREFIX + voucherId;
}

export function voucherIdOf(holder: string): string | undefined {
  return holder.startsWith(HOLDER_PREFIX) ? holder.slice(HOLDER_PREFIX.length) : undefined;
}

export function noteKeyOf(note: string): string {
  return note.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase().replace(/\s+/g, ' ').trim();
}

export function noted(note: string | null | undefined): Pick<Voucher, 'note' | 'noteKey'> {
  return note ? { note, noteKey: noteKeyOf(note) } : { note: null, noteKey: null };
}

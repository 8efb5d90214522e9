import { Injectable } from '@nestjs/common';
import { Audit, type Happening } from '#libs/audit';
import { soleSiteOf, type Actor } from '#libs/authority';
import { Database, numericCursor, pageOf, sql, type Pager } from '#libs/database';
import { Conflict } from '#libs/problems';
import { giveWay } from '#libs/runtime';
import { Batches } from './batches.js';
import { Codes } from './codes.js';
import type { IssuedVoucher, VoucherRecord } from './standing.js';
import { holderOf, type Batch } from './voucher.js';
import { Vouchers } from './vouchers.js';

export type Purpose = 'viewed' | 'printed' | 'exported';
export type ListedVoucher = VoucherRecord & { code: string | null };

/** Numbers within a batch, both included. */
export interface NumberRange {
  from: number;
  to: number;
}

/** The way by which staff get to see codes. The audit entry is committed before any code leaves. */
@Injectable()
export class Disclosures {
  constructor(
    private readonly db: Database,
    private readonly batches: Batches,
    private readonly vouchers: Vouchers,
    private readonly codes: Codes,
    private readonly audit: Audit,
  ) {}

  async ofVoucher(actor: Actor, id: string, purpose: Purpose): Promise<IssuedVoucher> {
    const voucher = await this.vouchers.getOwn(actor, id, 'vouchers.see-codes');
    const siteId = voucher.soldSiteId ?? soleSiteOf(voucher.batch);
    await this.record(actor, purpose, { siteId, subject: holderOf(id) });
    return this.vouchers.issued(voucher);
  }

  /** A batch's vouchers by number: with codes if there is a purpose and the actor may see them. One pager is audited once. */
  ofBatch(actor: Actor, batchId: string, purpose?: Purpose): Pager<ListedVoucher> {
    const shows = purpose !== undefined && actor.may('vouchers.see-codes');
    let batch: Batch | undefined;
    return async (page) => {
      const after = numericCursor(page) ?? 0;
      if (!batch) {
        batch = ready(await this.batches.get(actor, batchId));
        const to = purpose === 'exported' ? batch.count : Math.min(batch.count, after + page.limit);
        if (shows) await this.recordRange(actor, purpose, batch, { from: after + 1, to });
      }
      const vouchers = await this.inRange(batchId, { from: after + 1, to: after + page.limit + 1 });
      const listed = vouchers.map((voucher) => ({ ...voucher, code: shows ? this.codes.reveal(voucher) : null }));
      return pageOf(listed, page, ({ number }) => number);
    };
  }

  /** Those of a range that are worth handing out: unused and unsold, or a word that is still running. */
  async toPrint(actor: Actor, batchId: string, range: NumberRange): Promise<(IssuedVoucher & { number: number })[]> {
    const batch = ready(await this.batches.get(actor, batchId, 'vouchers.see-codes'));
    const to = Math.min(range.to, batch.count);
    const printable = [];
    for (let from = range.from; from <= to; from += 100) {
      await giveWay();
      for (const voucher of await this.inRange(batchId, { from, to: Math.min(to, from + 99) })) {
        const isWanted = voucher.status === 'unused' || (voucher.status === 'active' && batch.format === 'word');
        if (isWanted && voucher.saleId === null)
          printable.push({ ...this.vouchers.issued(voucher), number: voucher.number });
      }
    }
    if (printable.length === 0) throw new Conflict('None of these vouchers is unused and unsold.');
    await this.recordRange(actor, 'printed', batch, { from: range.from, to });
    return printable;
  }

  private inRange(batchId: string, { from, to }: NumberRange): Promise<VoucherRecord[]> {
    return this.vouchers.where(sql`batch_id = ${batchId} and number >= ${from} and number <= ${to} order by number`);
  }

  private recordRange(actor: Actor, purpose: Purpose, batch: Batch, range: NumberRange): Promise<void> {
    const subject = `voucher-batch:${batch.id}`;
    return this.record(actor, purpose, { siteId: soleSiteOf(batch), subject, details: { ...range } });
  }

  private record(actor: Actor, purpose: Purpose, about: Omit<Happening, 'action'>): Promise<void> {
    return this.db.write((tx) => this.audit.record(tx, actor, { action: `voucher.codes-${purpose}`, ...about }));
  }
}

function ready(batch: Batch): Batch {
  if (batch.readyAt !== null) return batch;
  throw new Conflict(
    batch.revokedAt === null ? 'This batch is still being made.' : 'This batch was revoked before it was finished.',
  );
}

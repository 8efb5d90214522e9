import { Injectable } from '@nestjs/common';
import { isGoodAt } from '#libs/access';
import type { Actor, SiteScope } from '#libs/authority';
import { Database, sql, type Reader, type Transaction } from '#libs/database';
import { termsOf, type PlanTerms } from '#libs/plans';
import { Invalid } from '#libs/problems';
import { Clock, newId } from '#libs/runtime';
import { Codes, type Minted } from './codes.js';
import { Revocations } from './revocations.js';
import { countSold, SOLD } from './sold-codes.js';
import type { IssuedVoucher, Status, VoucherRecord } from './standing.js';
import { Batch, noted, Voucher } from './voucher.js';
import { Vouchers } from './vouchers.js';

export interface Selling {
  saleId: string;
  /** Where it is sold. */
  siteId: string;
  note?: string | null;
}

export interface Issue extends Selling {
  plan: PlanTerms;
  siteIds: SiteScope;
  count: number;
}

const unsellable: Record<Exclude<Status, 'unused'>, string> = {
  active: 'This voucher is already in use.',
  expired: 'This voucher is used up or past its date.',
  revoked: 'This voucher has been revoked.',
};

/** The vouchers' side of a sale. The sale checks the seller's rights and writes the audit entry. */
@Injectable()
export class VoucherSales {
  constructor(
    private readonly db: Database,
    private readonly vouchers: Vouchers,
    private readonly codes: Codes,
    private readonly revocations: Revocations,
    private readonly clock: Clock,
  ) {}

  async issue(tx: Transaction, issue: Issue): Promise<IssuedVoucher[]> {
    const batch = this.batchFor(issue);
    let minted: Minted[] = [];
    while (minted.length < issue.count) {
      const more = Array.from({ length: issue.count - minted.length }, () =>
        this.codes.mint(SOLD.format, SOLD.codeLength),
      );
      minted = await this.codes.untaken(tx, [...minted, ...more]);
    }
    const sold = { saleId: issue.saleId, soldSiteId: issue.siteId, ...noted(issue.note) };
    const vouchers = minted.map((each, index) => ({ ...this.codes.voucherFor(each, batch.id, index + 1), ...sold }));
    await tx.insert(Batch, batch);
    await tx.insert(Voucher, vouchers);
    await countSold(tx, issue.siteId, issue.count);
    return vouchers.map((voucher) => this.vouchers.issued({ ...voucher, batch, status: 'unused' }));
  }

  /** A pre-printed voucher that the site could sell. */
  async findStock(typed: string, siteId: string, reader: Reader = this.db.read): Promise<IssuedVoucher> {
    return this.vouchers.issued(sellable(await this.vouchers.findByCode(typed, reader), siteId));
  }

  async sellStock(tx: Transaction, typed: string, { saleId, siteId, note }: Selling): Promise<IssuedVoucher> {
    const known = await this.vouchers.findByCode(typed, tx);
    const voucher = sellable(known && (await this.vouchers.lock(tx, known.id)), siteId);
    await tx.update(Voucher, { id: voucher.id }, { saleId, soldSiteId: siteId, ...noted(note ?? voucher.note) });
    return this.vouchers.issued(voucher);
  }

  async revokeForSale(tx: Transaction, actor: Actor, saleId: string, reason: string): Promise<void> {
    const sold = await tx.all<{ id: string }>(sql`select id from vouchers where sale_id = ${saleId} order by id`);
    for (const { id } of sold) await this.revocations.revokeIn(tx, actor, id, reason);
  }

  async ofSale(saleId: string, reader: Reader = this.db.read): Promise<(IssuedVoucher & { status: Status })[]> {
    const vouchers = await this.vouchers.where(sql`sale_id = ${saleId} order by batch_id, number`, reader);
    return vouchers.map((voucher) => ({ ...this.vouchers.issued(voucher), status: voucher.status }));
  }

  private batchFor({ plan, siteIds, siteId, count }: Issue): Batch {
    const now = this.clock.now();
    return {
      id: newId(),
      name: plan.name,
      origin: 'sale',
      plan: termsOf(plan),
      siteIds,
      firstSiteId: siteId,
      ...SOLD,
      usable: 'at-once',
      count,
      made: count,
      validFrom: null,
      redeemBy: null,
      createdBy: 'system:sale',
      createdAt: now,
      readyAt: now,
      revokedAt: null,
      revokeReason: null,
      archivedAt: null,
    };
  }
}

function sellable(voucher: VoucherRecord | undefined, siteId: string): VoucherRecord {
  const refused = (why: string): Invalid => new Invalid({ code: why });
  if (!voucher?.batch.readyAt) throw refused('No voucher has this code.');
  if (!isGoodAt(voucher.batch, siteId)) throw refused('This voucher is not good at this site.');
  if (voucher.batch.format === 'word') throw refused('A shared word cannot be sold.');
  if (voucher.saleId !== null) throw refused('This voucher has already been sold.');
  if (voucher.status !== 'unused') throw refused(unsellable[voucher.status]);
  return voucher;
}

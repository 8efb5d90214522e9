import { Injectable } from '@nestjs/common';
import { Passes } from '#libs/access';
import type { Actor } from '#libs/authority';
import { Database, type Transaction } from '#libs/database';
import { includedTax } from '#libs/money';
import { Conflict, found } from '#libs/problems';
import { Clock } from '#libs/runtime';
import { dayAt, Site, Sites } from '#libs/sites';
import { VoucherSales } from '#libs/vouchers';
import { Ledger } from './ledger.js';
import { taxBasisPoints } from './receipt-details.js';
import type { Reversal } from './sale-input.js';
import type { Sale } from './sale.js';
import { Tenders } from './tenders.js';

const TAKEN_BACK = 'This sale has already been refunded or voided.';

/** What has happened to a sale since, and what still can. */
export interface Aftermath {
  reversals: Sale[];
  /** The money that has not gone back. */
  left: number;
  canRefund: boolean;
  /** A void undoes a mistake, so it is for the day of the sale. */
  canVoid: boolean;
  advice?: string;
}

const refundedBy = (reversals: Sale[]): number => reversals.reduce((sum, { total }) => sum - total, 0);

@Injectable()
export class Refunds {
  constructor(
    private readonly db: Database,
    private readonly ledger: Ledger,
    private readonly tenders: Tenders,
    private readonly vouchers: VoucherSales,
    private readonly passes: Passes,
    private readonly sites: Sites,
    private readonly clock: Clock,
  ) {}

  async aftermathOf(sale: Sale): Promise<Aftermath> {
    const reversals = await this.ledger.reversalsOf(sale);
    const left = sale.total - refundedBy(reversals);
    const canRefund = sale.kind === 'sale' && (reversals.length === 0 || left > 0);
    const isToday = sale.day === dayAt(await this.sites.byId(sale.siteId), this.clock.now());
    const canVoid = canRefund && isToday && reversals.length === 0;
    return { reversals, left, canRefund, canVoid, advice: this.tenders.of(sale.tender).advice?.(sale) };
  }

  /** Takes a whole sale back, in the tender by which it was paid. */
  async reverse(actor: Actor, id: string, reversal: Reversal): Promise<{ entry: Sale; advice?: string }> {
    const sale = found(await this.ledger.find(id), 'sale');
    actor.requireAt('sales.refund', sale.siteId);
    if (sale.kind !== 'sale') throw new Conflict(`This is a ${sale.kind}, and only a sale can be taken back.`);
    const { canRefund, canVoid, advice } = await this.aftermathOf(sale);
    if (!canRefund) throw new Conflict(TAKEN_BACK);
    if (reversal.kind === 'void' && !canVoid) {
      throw new Conflict('Only an untouched sale of today can be voided. Refund this one instead.');
    }

    const steps = this.tenders.of(sale.tender);
    const entry = steps.payBack
      ? await steps.payBack(actor, sale, reversal).then(async () => (await this.ledger.reversalsOf(sale)).at(-1))
      : await this.db.write((tx) => this.record(tx, actor, sale, reversal));
    if (!entry) throw new Conflict(TAKEN_BACK);
    return { entry, advice };
  }

  /**
   * Writes the entry that brings a sale's refunds up to `inAll`, unless they are there already. The first entry ends
   * what was bought. It is for callers that have checked the actor's rights.
   */
  async record(
    tx: Transaction,
    actor: Actor,
    sale: Sale,
    { kind, reason }: Reversal,
    inAll = sale.total,
  ): Promise<Sale | undefined> {
    await this.ledger.lock(tx, sale.siteId);
    const earlier = await this.ledger.reversalsOf(sale, tx);
    const before = refundedBy(earlier);
    if (earlier.length > 0 && before >= inAll) return undefined;

    const rate = taxBasisPoints(sale.issuer);
    const entry = await this.ledger.append(tx, actor, found(await tx.findOneBy(Site, { id: sale.siteId }), 'site'), {
      ...sale,
      kind,
      reverses: sale.id,
      quantity: earlier.length === 0 ? -sale.quantity : 0,
      total: before - inAll,
      // Taken from the running sums, so that refunds in parts give back exactly the sale's tax.
      tax: includedTax(before, rate) - includedTax(inAll, rate),
      reason,
      note: null,
      requestKey: null,
    });
    if (earlier.length === 0) await this.undo(tx, actor, sale, kind === 'void' ? 'voided' : 'refunded');
    return entry;
  }

  private async undo(tx: Transaction, actor: Actor, sale: Sale, reason: string): Promise<void> {
    if (sale.holder === null) return this.vouchers.revokeForSale(tx, actor, sale.id, reason);
    await (this.tenders.of(sale.tender).undo?.(tx, actor, sale) ?? this.passes.end(tx, actor, sale.holder, reason));
  }
}

import { Injectable } from '@nestjs/common';
import { isGoodAt, Passes, Refusal, type Pass } from '#libs/access';
import { Audit, type GuestActor } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { sql, type Transaction } from '#libs/database';
import type { PlanTerms } from '#libs/plans';
import { Clock, MINUTE } from '#libs/runtime';
import { planOf, voucherRefusal, type VoucherRecord } from './standing.js';
import { holderOf } from './voucher.js';
import { Vouchers } from './vouchers.js';

/** An unused voucher can lengthen a pass that a guest already has, instead of starting its own. */
@Injectable()
export class TopUps {
  constructor(
    private readonly vouchers: Vouchers,
    private readonly passes: Passes,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  /** Uses the voucher up and returns its worth, which the caller adds to the pass in the same transaction. */
  async spend(
    tx: Transaction,
    who: Actor | GuestActor,
    typed: string,
    { pass, siteId }: { pass: Pass; siteId: string },
  ): Promise<PlanTerms | Refusal> {
    const known = await this.vouchers.findByCode(typed, tx);
    if (!known || known.batch.format === 'word') return new Refusal('wrong-code');
    const voucher = await this.vouchers.lock(tx, known.id);
    const refusal = voucherRefusal(voucher, this.clock.now());
    if (refusal) return refusal;
    if (voucher.status !== 'unused') return new Refusal('voucher-used');
    if (!isGoodAt(voucher.batch, siteId)) return new Refusal('wrong-site');

    const holder = holderOf(voucher.id);
    await tx.run(sql`
      update vouchers set spent_at = ${this.clock.now()}, spent_on_pass_id = ${pass.id} where id = ${voucher.id}`);
    // A login with it may be under way.
    await this.passes.end(tx, who, holder, 'spent');
    await this.audit.record(tx, who, {
      action: 'voucher.spent',
      siteId,
      subject: holder,
      details: { on: pass.holder },
    });
    return planOf(voucher);
  }

  /** A top-up that is revoked or refunded leaves the pass as it would have been without. */
  async takeBack(tx: Transaction, actor: Actor, voucher: VoucherRecord): Promise<void> {
    const toppedUp = voucher.spentOnPassId === null ? undefined : await this.passes.find(voucher.spentOnPassId, tx);
    const pass = toppedUp && (await this.passes.lock(tx, toppedUp.holder));
    if (pass?.id !== voucher.spentOnPassId || pass.endedAt !== null || pass.endsAt === null) return;
    const { durationMinutes, dataMegabytes } = planOf(voucher);
    const allowance = pass.plan.dataMegabytes;
    const amendment = {
      endsAt: Math.max(this.clock.now(), pass.endsAt - durationMinutes * MINUTE),
      plan: { ...pass.plan, dataMegabytes: allowance && Math.max(0, allowance - (dataMegabytes ?? 0)) },
    };
    await this.passes.amend(tx, actor, pass, amendment, 'top-up-revoked');
  }
}

import { Injectable } from '@nestjs/common';
import { Admissions, endOf, entitlementTo, isLive, Passes, Refusal, Sessions, Slots, type Pass } from '#libs/access';
import { Database, type Transaction } from '#libs/database';
import { GuessGuard } from '#libs/logins';
import type { PlanTerms } from '#libs/plans';
import { Clock, MINUTE } from '#libs/runtime';
import { gatewayPlanAt, type Site } from '#libs/sites';
import { TopUps, Vouchers } from '#libs/vouchers';
import { guestOf, type Holding } from './holding.js';

/** Otherwise a cheap voucher would buy time at a dear speed, or a dear one be wasted on a cheap speed. */
function isLikeForLike(site: Site, a: PlanTerms, b: PlanTerms): boolean {
  return gatewayPlanAt(site, a) === gatewayPlanAt(site, b) && (a.dataMegabytes === null) === (b.dataMegabytes === null);
}

/** Adds another voucher's time and data to a voucher's pass. Its speed, devices and sites stay as they are. */
@Injectable()
export class PassTopUps {
  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly sessions: Sessions,
    private readonly admissions: Admissions,
    private readonly vouchers: Vouchers,
    private readonly topUps: TopUps,
    private readonly guard: GuessGuard,
    private readonly clock: Clock,
  ) {}

  /** Other passes follow a stay, a membership or a day, which would take the added time away again. */
  isOffered({ pass }: Holding): boolean {
    return pass.method === 'voucher';
  }

  /** A wrong code counts against the device as it would on the form. */
  async topUp(holding: Holding, code: string): Promise<Refusal | undefined> {
    if (!this.isOffered(holding)) return new Refusal('not-offered');
    const pass = await this.guard.check(holding, { method: 'voucher', isWeak: true }, () =>
      this.db.write((tx) => this.spend(tx, holding, code)),
    );
    if (pass instanceof Refusal) return pass;
    await this.reconnect({ ...holding, pass });
    return undefined;
  }

  private async spend(tx: Transaction, holding: Holding, code: string): Promise<Pass | Refusal> {
    const { site } = holding;
    const now = this.clock.now();
    const pass = await this.passes.lock(tx, holding.pass.holder);
    if (pass?.id !== holding.pass.id || !isLive(pass, now)) return new Refusal('pass-ended');

    const voucher = await this.vouchers.findByCode(code, tx);
    const isSecondTap = voucher?.spentOnPassId === pass.id && voucher.status !== 'revoked';
    if (isSecondTap) return now - (voucher.spentAt ?? 0) < MINUTE ? pass : new Refusal('voucher-used');
    const isSpendable = voucher?.status === 'unused' && voucher.batch.format !== 'word';
    if (isSpendable && !isLikeForLike(site, pass.plan, voucher.batch.plan)) return new Refusal('top-up-differs');

    const worth = await this.topUps.spend(tx, guestOf(holding), code, { pass, siteId: site.id });
    if (worth instanceof Refusal) return worth;
    const allowance = pass.plan.dataMegabytes;
    const amendment = {
      endsAt: endOf(pass, now) + worth.durationMinutes * MINUTE,
      plan: { ...pass.plan, dataMegabytes: allowance === null ? null : allowance + (worth.dataMegabytes ?? 0) },
    };
    return this.passes.amend(tx, guestOf(holding), pass, amendment, 'topped-up');
  }

  /** A device that was cut off for lack of data need not wait to be sent to the portal, though that remains should this fail. */
  private async reconnect({ site, pass, device: { mac }, address }: Holding): Promise<void> {
    const hasPlace = (await this.slots.of(pass.id)).some((slot) => slot.mac === mac && slot.loggedOutAt === null);
    if (!hasPlace || (await this.sessions.isOnline({ passId: pass.id, siteId: site.id, mac }))) return;
    const visit = await this.admissions.visitFor(site, mac, address);
    if (!(visit instanceof Refusal)) await this.admissions.admit(visit, entitlementTo(pass), { by: 'changed' });
  }
}

import { Injectable } from '@nestjs/common';
import { Database, sql } from '#libs/database';
import { Gateways } from '#libs/gateways';
import { isRefusal } from '#libs/inngate';
import { Jobs } from '#libs/jobs';
import { Clock, SECOND } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { Admissions } from './admissions.js';
import { Allowances } from './allowances.js';
import { GatewayAccounts, userIdOf } from './gateway-accounts.js';
import { GatewayLogins } from './gateway-logins.js';
import { endOf, isLive, type Pass } from './pass.js';
import { Passes, REFRESH_JOB } from './passes.js';
import { accountPlan } from './reservations.js';
import type { Slot } from './slot.js';
import { Slots } from './slots.js';

/** Brings the gateways up to date with a pass that was extended, shortened, topped up or upgraded. */
@Injectable()
export class Refreshes {
  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly sites: Sites,
    private readonly gateways: Gateways,
    private readonly accounts: GatewayAccounts,
    private readonly logins: GatewayLogins,
    private readonly admissions: Admissions,
    private readonly allowances: Allowances,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.define<{ passId: string }>(REFRESH_JOB, ({ passId }) => this.refresh(passId), {
      concurrency: 16,
      maxRetryMs: 60 * SECOND,
    });
  }

  /** What the job does. A page may call it first, so that its guest need not wait for the job. */
  async refresh(passId: string): Promise<void> {
    const pass = await this.passes.find(passId);
    if (!pass || !isLive(pass, this.clock.now())) return;
    const admitted = (await this.slots.of(passId)).filter(
      (slot) => slot.admittedAt !== null && slot.attemptAt === null,
    );
    const results = await Promise.allSettled(
      admitted.map(async (slot) => this.refreshSlot(await this.sites.byId(slot.siteId), pass, slot)),
    );
    if (pass.plan.dataMegabytes !== null) await this.allowances.balance(passId);
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  private async refreshSlot(site: Site, pass: Pass, slot: Slot): Promise<void> {
    // A device that is offline gets its new account, or its new duration, when it next logs in.
    if (slot.gatewayPlan !== accountPlan(site, pass)) return this.logInAgain(site, pass, slot);
    const validUntil = endOf(pass, this.clock.now());
    if (Math.abs(validUntil - slot.validUntil) < 5 * SECOND) return;

    if (slot.gatewayPlan !== null) await this.redate(site, { ...slot, validUntil });
    else if (await this.isOnline(site, slot)) await this.logins.setDuration(site, { ...slot, validUntil });
    await this.db.write((tx) => tx.run(sql`update slots set valid_until = ${validUntil} where id = ${slot.id}`));
  }

  private async redate(site: Site, slot: Slot): Promise<void> {
    try {
      await this.gateways
        .at(site)
        .accounts.update({ userId: userIdOf(slot), validFrom: 'now', validUntil: new Date(slot.validUntil) });
    } catch (error) {
      if (!isRefusal(error) || (await this.accounts.find(site, slot))) throw error;
    }
  }

  private async logInAgain(site: Site, pass: Pass, slot: Slot): Promise<void> {
    if (await this.hasSession(slot)) await this.admissions.admitAgain(site, pass, slot.mac, 'changed');
  }

  private async isOnline(site: Site, slot: Slot): Promise<boolean> {
    return (await this.hasSession(slot)) && this.accounts.isLoggedIn(site, slot.mac);
  }

  private async hasSession({ id, passId }: Slot): Promise<boolean> {
    const open = await this.db.read.one(
      sql`select 1 from sessions where pass_id = ${passId} and slot_id = ${id} and ended_at is null`,
    );
    return open !== undefined;
  }
}

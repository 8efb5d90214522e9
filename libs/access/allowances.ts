import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Database, sql } from '#libs/database';
import { Gateways } from '#libs/gateways';
import { InnGateError } from '#libs/inngate';
import { Jobs } from '#libs/jobs';
import { MINUTE, Turns } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { GatewayAccounts } from './gateway-accounts.js';
import { bytesLeft, type Pass } from './pass.js';
import { Passes } from './passes.js';
import type { Slot } from './slot.js';
import { Slots } from './slots.js';

const PASSES_AT_ONCE = 16;
/** A share is left alone while it is within this part of what it should be. */
const TOLERANCE = 0.1;

/**
 * Only the gateway counts bytes, one balance for each account. Foyer charges a pass with each fall in its accounts'
 * balances, and splits what is left between the devices that are online.
 */
@Injectable()
export class Allowances {
  private readonly turns = new Turns();
  /** Sites whose gateway adds a volume to the balance instead of setting it. Nobody documents which happens. */
  private readonly adding = new Set<string>();

  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly sites: Sites,
    private readonly gateways: Gateways,
    private readonly accounts: GatewayAccounts,
    private readonly audit: Audit,
    jobs: Jobs,
  ) {
    jobs.every('access.meter', MINUTE, (stopping) => this.meterAll(stopping));
  }

  /** Reads the balances, then shares out the rest or takes the devices offline. With a site, only its gateway is called. */
  balance(passId: string, onlyAt?: Site): Promise<void> {
    return this.turns.take(passId, async () => {
      const online = await this.db.read.all<Slot>(sql`
        select slots.* from slots join sessions on sessions.pass_id = slots.pass_id and sessions.slot_id = slots.id
        where slots.pass_id = ${passId} and slots.gateway_plan is not null and sessions.ended_at is null`);
      const reachable = online.filter(({ siteId }) => !onlyAt || siteId === onlyAt.id);
      const read = await Promise.allSettled(
        reachable.map(async (slot) => this.measure(await this.sites.byId(slot.siteId), slot)),
      );

      const pass = await this.passes.find(passId);
      if (!pass || online.length === 0 || bytesLeft(pass) === Infinity) return;
      if (bytesLeft(pass) === 0) return this.cutOff(pass, online);
      const share = Math.ceil(bytesLeft(pass) / online.length);
      for (const result of read) if (result.status === 'fulfilled') await this.give(result.value, share);
      for (const result of read) if (result.status === 'rejected') throw result.reason;
    });
  }

  /** Charges the pass with what the slot's account has used since it was last read. */
  async measure(site: Site, slot: Slot): Promise<Slot> {
    const balanceBytes = (await this.accounts.find(site, slot))?.volumeBalanceBytes ?? null;
    const before = slot.balanceBytes;
    if (balanceBytes === before) return slot;
    await this.db.write(async (tx) => {
      // Whoever else read the same balance meanwhile has already charged for it.
      const isFirst = await tx.run(sql`
        update slots set balance_bytes = ${balanceBytes}
        where id = ${slot.id} and balance_bytes ${before === null ? sql`is null` : sql`= ${before}`}`);
      if (!isFirst || before === null || balanceBytes === null || balanceBytes > before) return;
      await tx.run(sql`update passes set used_bytes = used_bytes + ${before - balanceBytes} where id = ${slot.passId}`);
    });
    return { ...slot, balanceBytes };
  }

  /** Before an account is replaced: its use is charged, and the new one's balance is not mistaken for use. */
  async closeAccount(site: Site, slot: Slot): Promise<void> {
    if (slot.balanceBytes === null) return;
    await this.measure(site, slot);
    await this.forgetBalance(slot);
  }

  private async give(slot: Slot, share: number): Promise<void> {
    const { balanceBytes: before, siteId, mac } = slot;
    if (before === null || Math.abs(before - share) <= share * TOLERANCE) return;
    const volumeBytes = this.adding.has(siteId) ? share - before : share;
    if (volumeBytes <= 0) return;
    const site = await this.sites.byId(siteId);
    if (!(await this.accounts.isLoggedIn(site, mac))) return;

    // With no balance on record, the change cannot be mistaken for use. The job reads it again should this be cut short.
    await this.forgetBalance(slot);
    try {
      await this.gateways.at(site).auth.update({ mac, volumeBytes });
    } finally {
      const { balanceBytes: after } = await this.measure(site, { ...slot, balanceBytes: null });
      if (after !== null && after > Math.max(before, volumeBytes)) this.adding.add(siteId);
    }
  }

  private forgetBalance({ id, passId }: Slot): Promise<void> {
    return this.db.write(async (tx) => {
      await tx.run(sql`update slots set balance_bytes = null where id = ${id}`);
      await this.passes.refresh(tx, passId);
    });
  }

  /** The pass stays open, so that a new login cannot refill it and a top-up can. */
  private cutOff({ id, holder, method }: Pass, [first]: Slot[]): Promise<void> {
    return this.db.write(async (tx) => {
      await this.slots.suspend(tx, sql`pass_id = ${id}`, 'data-used-up');
      await this.audit.record(tx, Actor.system('meter'), {
        action: 'pass.data-used-up',
        siteId: first?.siteId,
        subject: holder,
        method,
      });
    });
  }

  private async meterAll(stopping: AbortSignal): Promise<void> {
    for (let after = ''; !stopping.aborted;) {
      const due = await this.db.read.all<{ passId: string }>(sql`
        select distinct pass_id from slots where balance_bytes is not null and pass_id > ${after}
        order by pass_id limit ${PASSES_AT_ONCE}`);
      if (due.length === 0) return;
      for (const result of await Promise.allSettled(due.map(({ passId }) => this.balance(passId)))) {
        if (result.status === 'rejected' && !(result.reason instanceof InnGateError)) throw result.reason;
      }
      after = due.at(-1)?.passId ?? after;
    }
  }
}

import { Injectable } from '@nestjs/common';
import { Audit, changes, type GuestActor } from '#libs/audit';
import { Actor, soleSiteOf } from '#libs/authority';
import { Database, sql, type Reader, type Transaction } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { Jobs, type JobQueue } from '#libs/jobs';
import { found } from '#libs/problems';
import { Clock, SECOND } from '#libs/runtime';
import { FreedDevices } from './freed-devices.js';
import { Pass } from './pass.js';
import { RememberedDevices } from './remembered-devices.js';
import type { Slot } from './slot.js';
import { Slots } from './slots.js';

export const REFRESH_JOB = 'access.refresh';
export const EXPIRED = 'expired';
const EXPIRIES_PER_COMMIT = 20;
const expiry = Actor.system('expiry');

export type Amendment = Partial<Pick<Pass, 'plan' | 'endsAt' | 'notAfter' | 'label'>>;

/** Reads, amends and ends passes. Its callers are services that have checked the actor's rights over the holder. */
@Injectable()
export class Passes {
  private readonly refreshes: JobQueue<{ passId: string }>;

  constructor(
    private readonly db: Database,
    private readonly slots: Slots,
    private readonly remembered: RememberedDevices,
    private readonly freed: FreedDevices,
    private readonly audit: Audit,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.refreshes = jobs.queue(REFRESH_JOB);
    jobs.every('access.expire', 2 * SECOND, (stopping) => this.expireDue(stopping));
  }

  async find(id: string, reader: Reader = this.db.read): Promise<Pass | undefined> {
    return (await reader.select(Pass, sql`select * from passes where id = ${id}`))[0];
  }

  /** The holder's live pass, or else the last one. */
  async latestOf(holder: string, reader: Reader = this.db.read): Promise<Pass | undefined> {
    const [pass] = await reader.select(
      Pass,
      sql`select * from passes where holder = ${holder} order by ended_at is null desc, id desc limit 1`,
    );
    return pass;
  }

  /** `latestOf`, with every login and change under that holder kept waiting until the transaction ends. */
  async lock(tx: Transaction, holder: string): Promise<Pass | undefined> {
    await tx.lock(holder);
    return this.latestOf(holder, tx);
  }

  /** Ends the holder's pass, if one is open, and takes its devices offline. */
  async end(tx: Transaction, who: Actor | GuestActor, holder: string, reason: string): Promise<void> {
    const pass = await this.lock(tx, holder);
    await this.remembered.forgetAllOf(tx, holder);
    if (pass?.endedAt === null) await this.close(tx, who, pass, reason);
  }

  /** For a pass that was read under its holder's lock. */
  async expire(tx: Transaction, pass: Pass): Promise<Pass> {
    await this.close(tx, expiry, pass, EXPIRED);
    return { ...pass, endedAt: this.clock.now(), endReason: EXPIRED };
  }

  /**
   * Changes the terms of a pass that was read with `lock`, and has the gateways follow: new dates and shares, and a new
   * login where the speed changes. A later end brings an expired pass back.
   */
  async amend(
    tx: Transaction,
    who: Actor | GuestActor,
    pass: Pass,
    amendment: Amendment,
    reason: string,
  ): Promise<Pass> {
    const revived = pass.endReason === EXPIRED && (amendment.endsAt ?? 0) > this.clock.now();
    await tx.update(Pass, { id: pass.id }, { ...amendment, ...(revived && { endedAt: null, endReason: null }) });
    const details = changes(pass, { ...amendment, label: undefined });
    await this.audit.record(tx, who, {
      action: 'pass.amended',
      siteId: soleSiteOf(pass),
      subject: pass.holder,
      method: pass.method,
      reason,
      details,
    });
    await this.refresh(tx, pass.id);
    return found(await this.find(pass.id, tx), 'pass');
  }

  /** Takes a device offline at every site and gives its place back to the pass. */
  async freeDevice(
    tx: Transaction,
    who: Actor | GuestActor,
    pass: Pass,
    mac: MacAddress,
    reason: string,
  ): Promise<Slot[]> {
    await tx.lock(pass.holder);
    const freed = await this.slots.release(tx, sql`pass_id = ${pass.id} and mac = ${mac}`, reason);
    if (!freed[0]) return [];
    await this.remembered.forget(tx, mac);
    await this.freed.note(tx, pass, mac, who instanceof Actor ? 'staff' : 'guest');
    await this.audit.record(tx, who, {
      action: 'device.freed',
      siteId: freed[0].siteId,
      subject: pass.holder,
      method: pass.method,
      reason,
      mac,
    });
    return freed;
  }

  refresh(tx: Transaction, passId: string): Promise<void> {
    return this.refreshes.enqueue(tx, { passId }, { key: passId });
  }

  private async close(tx: Transaction, who: Actor | GuestActor, pass: Pass, reason: string): Promise<void> {
    await tx.run(sql`update passes set ended_at = ${this.clock.now()}, end_reason = ${reason} where id = ${pass.id}`);
    const [slot] = await this.slots.release(tx, sql`pass_id = ${pass.id}`, reason);
    const siteId = slot?.siteId ?? soleSiteOf(pass);
    await this.audit.record(tx, who, {
      action: 'pass.ended',
      siteId,
      subject: pass.holder,
      method: pass.method,
      reason,
    });
  }

  private async expireDue(stopping: AbortSignal): Promise<void> {
    while (!stopping.aborted) {
      const now = this.clock.now();
      const due = await this.db.read.all<{ holder: string }>(sql`
        select holder from passes where ended_at is null and ends_at <= ${now} limit ${EXPIRIES_PER_COMMIT}`);
      if (due.length === 0) return;
      await this.db.write(async (tx) => {
        for (const holder of due.map((pass) => pass.holder).sort()) {
          const pass = await this.lock(tx, holder);
          if (pass?.endedAt === null && pass.endsAt !== null && pass.endsAt <= now) await this.expire(tx, pass);
        }
      });
    }
  }
}

import { Injectable } from '@nestjs/common';
import { Database, sql, type Transaction } from '#libs/database';
import { Clock, MINUTE, newId } from '#libs/runtime';
import { LoginLog, type Knock } from './login-log.js';
import { endOf, Pass } from './pass.js';
import { Passes } from './passes.js';
import { Refusal } from './refusal.js';
import { RememberedDevices } from './remembered-devices.js';
import { accountPlan, type Circumstances, type Reservation } from './reservations.js';
import { CHECK_EVERY_MS, Session } from './session.js';
import { Slot } from './slot.js';
import { Slots } from './slots.js';

export interface Admission {
  pass: Pass;
  session: Session;
  /** The page that the device asked for before it was caught, as the gateway reported it. */
  wantedUrl?: string;
  /** Of the device that this one replaced. */
  freed?: Slot[];
}

type Settled = Pick<Circumstances, 'termsVersion'> & { by: string; remember?: boolean };

/** The second of a login's two commits: what the gateway did. */
@Injectable()
export class Settlements {
  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly remembered: RememberedDevices,
    private readonly log: LoginLog,
    private readonly clock: Clock,
  ) {}

  /** The device is online. Its pass's clock starts now, unless it was running. */
  confirm(
    knock: Knock,
    { pass: reserved, slot, earlier, session: open }: Reservation,
    settled: Settled,
  ): Promise<Admission | Refusal> {
    return this.db.write(async (tx) => {
      await tx.lock(reserved.holder);
      const now = this.clock.now();
      const stillHeld = await tx.run(sql`
        update slots set attempt_at = null, admitted_at = ${now}, evict_at = null, logged_out_at = null,
          gateway_plan = ${slot.gatewayPlan}, valid_until = ${slot.validUntil}
        where id = ${slot.id} and released_at is null`);
      if (!stillHeld) return this.tooLate(tx, knock, reserved, slot);

      const [pass = reserved] = await tx.select(
        Pass,
        sql`
        update passes set started_at = coalesce(started_at, ${now}), ends_at = coalesce(ends_at, ${endOf(reserved, now)})
        where id = ${reserved.id} returning *`,
      );
      if (pass.startedAt !== now || earlier) {
        await tx.run(sql`update slots set logged_out_at = null where pass_id = ${pass.id} and mac = ${slot.mac}`);
      }
      const gatewayLags =
        slot.gatewayPlan !== accountPlan(knock.site, pass) || Math.abs(endOf(pass, now) - slot.validUntil) > MINUTE;
      // Shares of data are handed out straight after this commit. The job is for a crash in between.
      if (gatewayLags || pass.plan.dataMegabytes !== null) await this.passes.refresh(tx, pass.id);
      if (settled.remember) await this.remembered.remember(tx, slot.mac, pass, knock.site.knownDevices.memberDays);
      const isOpen = open && (await tx.one(sql`select 1 from sessions where id = ${open.id} and ended_at is null`));
      const session = isOpen ? open : await this.openSession(tx, knock, pass, slot, settled);
      return { pass, session, freed: slot.replaces ? await this.finishSwap(tx, knock, pass, slot) : undefined };
    });
  }

  /** The device was not let in. A place that it never used goes back to the pass. */
  async release(
    knock: Knock,
    { pass, slot }: Reservation,
    refusal: Refusal,
    { mayBeOnline = false } = {},
  ): Promise<Refusal> {
    await this.db.write(async (tx) => {
      const now = this.clock.now();
      const left = await tx.one<Slot>(sql`
        update slots set attempt_at = null,
          released_at = case when admitted_at is null then coalesce(released_at, ${now}) else released_at end
          ${mayBeOnline ? sql`, evict_at = case when admitted_at is null then ${now} else evict_at end` : sql``}
        where id = ${slot.id} and attempt = ${slot.attempt} and attempt_at is not null returning *`);
      if (left && (left.releasedAt ?? left.evictAt) !== null) await this.slots.tidy(tx, slot.siteId);
      await this.log.failed(tx, knock, pass, refusal);
    });
    return refusal;
  }

  /** Nobody knows yet. The slot stays reserved for the device's next try, or for the reconciler. */
  async leaveOpen(knock: Knock, { pass }: Reservation, refusal: Refusal): Promise<Refusal> {
    await this.db.write((tx) => this.log.failed(tx, knock, pass, refusal));
    return refusal;
  }

  /** The old device goes only now, so that a swap which the gateway fails has changed nothing. */
  private async finishSwap(tx: Transaction, { address }: Knock, pass: Pass, { mac, replaces }: Slot): Promise<Slot[]> {
    const isOpen = await tx.run(
      sql`update slots set replaces = null where pass_id = ${pass.id} and mac = ${mac} and replaces is not null`,
    );
    return isOpen && replaces ? this.passes.freeDevice(tx, { mac, address }, pass, replaces, 'swapped') : [];
  }

  private async openSession(
    tx: Transaction,
    knock: Knock,
    pass: Pass,
    slot: Slot,
    { by, termsVersion }: Settled,
  ): Promise<Session> {
    const now = this.clock.now();
    await tx.run(sql`
      update sessions set ended_at = ${now}, end_reason = 'replaced'
      where site_id = ${slot.siteId} and mac = ${slot.mac} and ended_at is null`);
    const session: Session = {
      id: newId(),
      passId: pass.id,
      slotId: slot.id,
      siteId: slot.siteId,
      mac: slot.mac,
      ip: knock.device?.ip ?? null,
      locationIndex: knock.device?.locationIndex ?? null,
      method: pass.method,
      termsVersion: termsVersion ?? null,
      startedAt: now,
      checkAt: now + CHECK_EVERY_MS,
      endedAt: null,
      endReason: null,
    };
    await tx.insert(Session, session);
    await this.log.succeeded(tx, knock, pass, { plan: pass.plan.slug, by, termsVersion });
    return session;
  }

  /** The pass ended, or the device was removed, while the gateway was letting it in. */
  private async tooLate(tx: Transaction, knock: Knock, pass: Pass, slot: Slot): Promise<Refusal> {
    const now = this.clock.now();
    await tx.delete(Slot, { id: slot.id });
    await tx.insert(Slot, { ...slot, attemptAt: null, admittedAt: now, evictAt: now, releasedAt: now });
    await this.slots.tidy(tx, slot.siteId);
    const refusal = new Refusal('pass-ended');
    await this.log.failed(tx, knock, pass, refusal);
    return refusal;
  }
}

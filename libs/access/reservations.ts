import { Injectable } from '@nestjs/common';
import { Database, sql, type Transaction } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { termsOf } from '#libs/plans';
import { Clock, newId } from '#libs/runtime';
import { gatewayPlanAt, type Site } from '#libs/sites';
import { isBlocked } from './device-block.js';
import type { Entitlement } from './entitlement.js';
import { LoginLog } from './login-log.js';
import { bytesLeft, endOf, isGoodAt, isLive, Pass } from './pass.js';
import { EXPIRED, Passes } from './passes.js';
import { Refusal } from './refusal.js';
import { Session } from './session.js';
import { placesTaken, Slot } from './slot.js';
import { Slots } from './slots.js';
import type { Visit } from './visit.js';

export interface Circumstances {
  /**
   * `form`: the guest gave credentials. `returning`: a known MAC. `added`: by its owner. `changed`: for a new speed.
   * `restored`: after a logout that was meant for its earlier session.
   */
  by: 'form' | 'returning' | 'added' | 'changed' | 'restored';
  termsVersion?: string;
  /** A device of the same pass that gives up its place. */
  replacing?: MacAddress;
}

export interface Reservation {
  pass: Pass;
  /** With what the gateway is about to be told. */
  slot: Slot;
  /** The same slot before this login, if the device had one here. */
  earlier?: Slot;
  /** The session that the device has open on it. */
  session?: Session;
}

/** A pass, and the slots that count against its device limit. */
interface Held {
  pass: Pass;
  taken: Slot[];
}

/** Says which pass is full, so that a swap can be offered. */
export class DeviceLimit extends Refusal {
  constructor(
    readonly pass: Pass,
    /** What the guest proved. None when only a MAC vouched for the device, which earns no swap. */
    readonly proved?: Entitlement,
  ) {
    super('too-many-devices', { values: { devices: pass.plan.devices } });
  }
}

export function accountPlan(site: Site, pass: Pass): string | null {
  return site.gateway.admission === 'account' ? gatewayPlanAt(site, pass.plan) : null;
}

/** The first of a login's two commits: every limit is checked here, under the holder's lock. */
@Injectable()
export class Reservations {
  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly log: LoginLog,
    private readonly clock: Clock,
  ) {}

  reserve(visit: Visit, entitlement: Entitlement, circumstances: Circumstances): Promise<Reservation | Refusal> {
    return this.db.write(async (tx) => {
      const held = await this.passFor(tx, visit, entitlement);
      const result = held instanceof Refusal ? held : await this.slotFor(tx, visit, held, entitlement, circumstances);
      if (result instanceof Refusal) await this.log.failed(tx, visit, entitlement, result);
      return result;
    });
  }

  private async passFor(tx: Transaction, { site, device }: Visit, entitlement: Entitlement): Promise<Held | Refusal> {
    if (await isBlocked(tx, device.mac, site.id)) return new Refusal('blocked');
    let last = await this.passes.lock(tx, entitlement.holder);
    if (last?.endedAt === null && !isLive(last, this.clock.now())) last = await this.passes.expire(tx, last);
    const live = last?.endedAt === null ? last : undefined;

    const isOver = entitlement.passId ? live?.id !== entitlement.passId : last && !live && !entitlement.renewable;
    if (isOver) return new Refusal(last?.endReason === EXPIRED ? 'pass-expired' : 'pass-ended');
    const keepsItsTerms = live && (live.startedAt !== null || entitlement.passId);
    const pass = keepsItsTerms ? live : this.draft(entitlement, live?.id);
    if (!isGoodAt(pass, site.id)) return new Refusal('wrong-site');
    if (endOf(pass, this.clock.now()) <= this.clock.now()) return new Refusal('pass-expired');
    if (bytesLeft(pass) === 0) return new Refusal('data-used-up');
    if (pass.plan.dataMegabytes !== null && site.gateway.admission !== 'account') {
      return new Refusal('gateway-misconfigured', { outage: true, cause: 'A data allowance needs account admission.' });
    }

    const refusal = await entitlement.claim?.(tx, live);
    if (refusal) return refusal;
    if (!live) await tx.insert(Pass, pass);
    else if (!keepsItsTerms) await tx.update(Pass, { id: pass.id }, pass);
    return { pass, taken: live ? await this.slots.of(pass.id, tx) : [] };
  }

  private draft({ method, holder, label, plan, siteIds, endsAt, notAfter }: Entitlement, id = newId()): Pass {
    return {
      id,
      method,
      holder,
      label: label ?? null,
      plan: termsOf(plan),
      siteIds,
      usedBytes: 0,
      createdAt: this.clock.now(),
      startedAt: null,
      endsAt: endsAt ?? null,
      notAfter: notAfter ?? null,
      endedAt: null,
      endReason: null,
    };
  }

  private async slotFor(
    tx: Transaction,
    { site, device: { mac } }: Visit,
    { pass, taken }: Held,
    entitlement: Entitlement,
    { by, replacing }: Circumstances,
  ): Promise<Reservation | Refusal> {
    const own = taken.filter((slot) => slot.mac === mac);
    const loggedOut = own.some(({ loggedOutAt }) => loggedOutAt !== null);
    if (loggedOut && by !== 'form' && by !== 'added') return new Refusal('sign-in-again');

    let replaces = own[0]?.replaces ?? null;
    const places = placesTaken(taken);
    if (own.length === 0 && places.size >= pass.plan.devices) {
      const isSettled = taken.some((slot) => slot.mac === replacing && slot.admittedAt !== null);
      if (replacing && isSettled && places.delete(replacing)) replaces = replacing;
      if (places.size >= pass.plan.devices) return new DeviceLimit(pass, by === 'form' ? entitlement : undefined);
    }

    const now = this.clock.now();
    const intent = { gatewayPlan: accountPlan(site, pass), validUntil: endOf(pass, now), attemptAt: now };
    const earlier = own.find((slot) => slot.siteId === site.id);
    if (!earlier) {
      const unused = { balanceBytes: null, admittedAt: null, loggedOutAt: null, evictAt: null, releasedAt: null };
      const slot: Slot = {
        id: newId(),
        passId: pass.id,
        siteId: site.id,
        mac,
        replaces,
        attempt: 1,
        createdAt: now,
        ...intent,
        ...unused,
      };
      await tx.insert(Slot, slot);
      return { pass, slot, earlier, session: undefined };
    }

    const slot = { ...earlier, ...intent, attempt: earlier.attempt + 1 };
    await tx.run(sql`update slots set attempt = ${slot.attempt}, attempt_at = ${now} where id = ${slot.id}`);
    const session = await tx.one<Session>(sql`
      select * from sessions where site_id = ${site.id} and mac = ${mac} and ended_at is null and slot_id = ${slot.id}`);
    return { pass, slot, earlier, session };
  }
}

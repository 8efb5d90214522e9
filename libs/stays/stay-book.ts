import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import { Passes, Refusal, type Entitlement, type Pass } from '#libs/access';
import { Audit, type GuestActor } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database, sql, type Reader, type Transaction } from '#libs/database';
import { termsOf, type PlanTerms } from '#libs/plans';
import { found } from '#libs/problems';
import { Clock } from '#libs/runtime';
import { changeableOf, listingOf, type Occupant } from './occupant.js';
import { roomKey } from './rooms.js';
import { holderOf, Stay, StayGuest, stayIdOf } from './stay.js';

const CHECKED_OUT = 'checked-out';
const REFUNDED = 'refunded';

const isRenewable = (pass?: Pass): boolean => pass?.endReason === CHECKED_OUT || pass?.endReason === REFUNDED;

type Who = Actor | GuestActor;
export type StayChange = Partial<Pick<Stay, 'room' | 'endsAt' | 'lateUntil'>>;

/** Keeps stays, and their passes in step with them. A change takes a stay that was read with `lock`. */
@Injectable()
export class StayBook {
  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async find(id: string, reader: Reader = this.db.read): Promise<Stay | undefined> {
    return (await reader.select(Stay, sql`select * from stays where id = ${id}`))[0];
  }

  /** Nothing for another method's pass, for one that a later pass has replaced, or after check-out. */
  async openFor(pass: Pass): Promise<Stay | undefined> {
    const id = stayIdOf(pass.holder);
    const stay = id === undefined || pass.endedAt !== null ? undefined : await this.find(id);
    return stay?.endedAt === null ? stay : undefined;
  }

  guestsOf({ id }: Pick<Stay, 'id'>, reader: Reader = this.db.read): Promise<StayGuest[]> {
    return reader.all(sql`select * from stay_guests where stay_id = ${id} order by id`);
  }

  /** The same lock as its pass's, so that logins wait too. */
  async lock(tx: Transaction, id: string): Promise<Stay> {
    await tx.lock(holderOf({ id }));
    return found(await this.find(id, tx), 'stay');
  }

  /** Takes over what the PMS now says of the stay's guests, and gives them all. */
  async updateGuests(tx: Transaction, stay: Stay, listed: Occupant[]): Promise<StayGuest[]> {
    const guests = await this.guestsOf(stay, tx);
    for (const guest of guests) {
      const current = changeableOf(listingOf(guest, listed) ?? guest);
      if (isDeepStrictEqual(current, changeableOf(guest))) continue;
      await tx.update(StayGuest, { id: guest.id }, current);
      Object.assign(guest, current);
    }
    return guests;
  }

  async change(tx: Transaction, who: Who, stay: Stay, change: StayChange): Promise<Stay> {
    const changed = { ...stay, ...change, roomKey: roomKey(change.room ?? stay.room) };
    const [hasMoved, isRedated] = [changed.room !== stay.room, changed.endsAt !== stay.endsAt];
    if (!hasMoved && !isRedated) return stay;
    const { room, endsAt, lateUntil } = changed;
    await tx.update(Stay, { id: stay.id }, { room, roomKey: changed.roomKey, endsAt, lateUntil });

    const reason = hasMoved ? 'moved' : endsAt > stay.endsAt ? 'extended' : 'shortened';
    await this.audit.record(tx, who, {
      action: `stay.${reason}`,
      siteId: stay.siteId,
      subject: holderOf(stay),
      details: { endsAt: new Date(endsAt).toISOString() },
      personal: hasMoved ? { from: stay.room, to: room } : undefined,
    });
    const pass = await this.passes.latestOf(holderOf(stay), tx);
    if (pass) await this.passes.amend(tx, who, pass, { label: room, ...(isRedated && { endsAt }) }, reason);
    return changed;
  }

  /** Devices that are online move to the new plan by themselves. */
  async setPlan(
    tx: Transaction,
    who: Who,
    stay: Stay,
    terms: PlanTerms,
    planValue: number,
    why: string,
  ): Promise<Stay> {
    const plan = termsOf(terms);
    await tx.update(Stay, { id: stay.id }, { plan, planValue });
    const pass = await this.passes.latestOf(holderOf(stay), tx);
    if (pass && !isDeepStrictEqual(pass.plan, plan)) await this.passes.amend(tx, who, pass, { plan }, why);
    return { ...stay, plan, planValue };
  }

  /** Takes the guests offline. Their next sign-in chooses a plan afresh. */
  async withdrawPlan(tx: Transaction, who: Who, stay: Stay): Promise<void> {
    await tx.update(Stay, { id: stay.id }, { plan: null, planValue: 0 });
    await this.passes.end(tx, who, holderOf(stay), REFUNDED);
  }

  async end(tx: Transaction, who: Who, stay: Stay, reason = CHECKED_OUT): Promise<void> {
    if (stay.endedAt !== null) return;
    await tx.update(Stay, { id: stay.id }, { endedAt: this.clock.now() });
    await this.audit.record(tx, who, { action: 'stay.ended', siteId: stay.siteId, subject: holderOf(stay), reason });
    await this.passes.end(tx, who, holderOf(stay), CHECKED_OUT);
  }

  /** Whether it can get no device online, so that nothing may be sold to it. */
  async isOver(stay: Stay, reader: Reader = this.db.read): Promise<boolean> {
    const pass = await this.passes.latestOf(holderOf(stay), reader);
    const isBarred = pass !== undefined && pass.endedAt !== null && !isRenewable(pass);
    return isBarred || stay.endedAt !== null || stay.endsAt <= this.clock.now();
  }

  async entitlement(stay: Stay, language: string | undefined): Promise<Entitlement | Refusal> {
    const outdated = new Refusal('stay-changed', { outage: true });
    if (!stay.plan) return outdated;
    const last = await this.passes.latestOf(holderOf(stay));
    return {
      method: 'room',
      holder: holderOf(stay),
      label: stay.room,
      plan: stay.plan,
      siteIds: [stay.siteId],
      endsAt: stay.endsAt,
      renewable: isRenewable(last),
      language,
      claim: async (tx) => {
        const now = await this.find(stay.id, tx);
        return now?.endedAt === null && now.plan?.slug === stay.plan?.slug ? undefined : outdated;
      },
    };
  }
}

import { Injectable } from '@nestjs/common';
import { Audit, type GuestActor } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Database, sql, type Reader, type Transaction } from '#libs/database';
import { Jobs, type JobQueue } from '#libs/jobs';
import { termsOf, type PlanTerms } from '#libs/plans';
import { found } from '#libs/problems';
import { Clock, newId, SECOND } from '#libs/runtime';
import { Ledger, Refunds } from '#libs/sales';
import type { Site } from '#libs/sites';
import { holderOf, StayBook, type Resident, type Stay } from '#libs/stays';
import { newReference, RoomCharge, type ChargeState } from './room-charge.js';

export const SETTLE_JOB = 'room-charges.settle';
/** Longer than a posting can take, so a charge that is still `posting` after it has lost its process. */
export const POSTING_MS = 10 * SECOND;

const portal = Actor.system('portal');

type Who = Actor | GuestActor;

export interface Intent {
  plan: PlanTerms;
  planValue: number | null;
  amount: number;
}

export interface Conclusion {
  /** It changes nothing unless the charge is in one of these states. */
  from: ChargeState[];
  to: Exclude<ChargeState, 'posting'>;
  cause?: string;
}

/** Keeps room charges, and with them the sale and the plan that each one buys. */
@Injectable()
export class ChargeBook {
  private readonly settling: JobQueue<{ id: string }>;

  constructor(
    private readonly db: Database,
    private readonly stays: StayBook,
    private readonly ledger: Ledger,
    private readonly refunds: Refunds,
    private readonly audit: Audit,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.settling = jobs.queue(SETTLE_JOB);
  }

  async get(id: string, reader: Reader = this.db.read): Promise<RoomCharge> {
    return found((await reader.select(RoomCharge, sql`select * from room_charges where id = ${id}`))[0], 'room charge');
  }

  /** The stay's charges that are, or may be, on its bill and were not refunded. Oldest first. */
  standing(stay: Pick<Stay, 'id'>, reader: Reader = this.db.read): Promise<RoomCharge[]> {
    return reader.select(
      RoomCharge,
      sql`select * from room_charges where stay_id = ${stay.id} and state in ('posting', 'posted', 'unknown')
        and not exists (select 1 from sales where reverses = room_charges.sale_id) order by id`,
    );
  }

  /** What the site's cap leaves for this stay. */
  async headroom(stay: Stay, cap: number | null, reader: Reader = this.db.read): Promise<number> {
    if (cap === null) return Infinity;
    return (await this.standing(stay, reader)).reduce((left, { amount }) => left - amount, cap);
  }

  /** Takes the locks in the order in which a refund does. */
  async lock(tx: Transaction, siteId: string, stayId: string): Promise<Stay> {
    await this.ledger.lock(tx, siteId);
    return this.stays.lock(tx, stayId);
  }

  /** Commit this before posting. The job that it leaves settles the charge if nothing else does. */
  async intend(tx: Transaction, who: Who, { site, stay, guest }: Resident, intent: Intent): Promise<RoomCharge> {
    const now = this.clock.now();
    const charge: RoomCharge = {
      ...intent,
      id: newId(),
      siteId: site.id,
      stayId: stay.id,
      reference: newReference(),
      room: guest.room,
      guestNo: guest.guestNo,
      plan: termsOf(intent.plan),
      currency: site.currency,
      state: 'posting',
      cause: null,
      saleId: null,
      createdAt: now,
      sentAt: now,
    };
    await tx.insert(RoomCharge, charge);
    await this.started(tx, who, charge);
    return charge;
  }

  /** Claims an unknown charge for another try. Of two who ask at once, or who looked before the other's try, one gets it. */
  async intendAgain(tx: Transaction, actor: Actor, seen: RoomCharge, room: string): Promise<RoomCharge | undefined> {
    const again = { state: 'posting', room, sentAt: this.clock.now() } as const;
    if ((await tx.update(RoomCharge, { id: seen.id, state: 'unknown', sentAt: seen.sentAt }, again)) === 0)
      return undefined;
    await this.started(tx, actor, { ...seen, ...again });
    return { ...seen, ...again };
  }

  conclude(who: Who, site: Site, { id, stayId }: RoomCharge, { from, to, cause }: Conclusion): Promise<RoomCharge> {
    return this.db.write(async (tx) => {
      const stay = await this.lock(tx, site.id, stayId);
      const before = await this.get(id, tx);
      if (!from.includes(before.state)) return before;

      const charge = { ...before, state: to, cause: cause ?? null };
      if (to === 'posted') charge.saleId ??= await this.sell(tx, site, charge);
      if (to === 'failed' || to === 'waived') await this.takeSaleBack(tx, who, charge);
      else if (before.state === 'posting' && charge.planValue !== null && charge.planValue > stay.planValue) {
        await this.stays.setPlan(tx, who, stay, charge.plan, charge.planValue, 'upgraded');
      }
      await tx.update(RoomCharge, { id }, { state: to, cause: charge.cause, saleId: charge.saleId });
      await this.record(tx, who, charge);
      return charge;
    });
  }

  private async started(tx: Transaction, who: Who, charge: RoomCharge): Promise<void> {
    await this.settling.enqueue(tx, { id: charge.id }, { at: charge.sentAt + POSTING_MS });
    await this.record(tx, who, charge);
  }

  private async sell(tx: Transaction, site: Site, charge: RoomCharge): Promise<string> {
    const { plan, amount, currency, reference, room } = charge;
    const holder = holderOf({ id: charge.stayId });
    const draft = { site, plan, quantity: 1, unitPrice: amount, currency, reference, room, holder };
    return (await this.ledger.record(tx, portal, { ...draft, tender: 'room', key: `room-charge:${charge.id}` })).id;
  }

  /** Only the desk's charges have a sale before they are posted. */
  private async takeSaleBack(tx: Transaction, who: Who, { saleId }: RoomCharge): Promise<void> {
    const sale = saleId === null ? undefined : await this.ledger.find(saleId, tx);
    const reversal = { kind: 'void', reason: 'The room was not charged.' } as const;
    if (sale) await this.refunds.record(tx, who instanceof Actor ? who : portal, sale, reversal);
  }

  private record(tx: Transaction, who: Who, charge: RoomCharge): Promise<void> {
    const { id, reference, amount, currency, plan, state, cause } = charge;
    return this.audit.record(tx, who, {
      action: `room-charge.${state}`,
      outcome: state === 'failed' || state === 'unknown' ? 'failure' : 'success',
      siteId: charge.siteId,
      subject: holderOf({ id: charge.stayId }),
      details: { id, reference, amount, currency, plan: plan.slug },
      // Staff's words for a waiver, or the PMS's for a refusal, may name the guest.
      personal: cause === null ? undefined : { cause },
    });
  }
}

import { Injectable } from '@nestjs/common';
import { isBlocked, Refusal } from '#libs/access';
import { Database, type Transaction } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { found } from '#libs/problems';
import { ChargeBook, Postings, type RoomCharge } from '#libs/room-charges';
import { PmsLink, StayBook, type Resident, type Stay } from '#libs/stays';
import type { Offer } from './offers.js';

export interface Buyer {
  mac: MacAddress;
  address?: string;
}

const BUSY = Symbol('busy');

/** Gives a stay the plan that its guest chose. Each method returns the stay as it then is, which another device may have changed first. */
@Injectable()
export class Purchases {
  constructor(
    private readonly db: Database,
    private readonly link: PmsLink,
    private readonly stays: StayBook,
    private readonly charges: ChargeBook,
    private readonly postings: Postings,
  ) {}

  /** The stay once no charge of its is under way. Offers are made from this. */
  async atRest(resident: Resident): Promise<Resident> {
    await this.postings.awaitOthers(resident.site, resident.stay);
    return { ...resident, stay: await this.reread(resident.stay) };
  }

  async take(buyer: Buyer, resident: Resident, offer: Offer): Promise<Stay | Refusal> {
    if (offer.price.amount === 0) return this.give(buyer, resident.stay, offer);
    const { site, stay } = resident;
    const { stayCap } = await this.link.settings(site);
    const charge = await this.db.write((tx) => this.intend(tx, buyer, resident, offer, stayCap));
    if (charge instanceof Refusal) return charge;
    if (charge === BUSY) {
      const after = (await this.atRest(resident)).stay;
      return after.planValue === stay.planValue ? new Refusal('charge-failed', { outage: true }) : after;
    }
    const outcome = charge && (await this.postings.post(buyer, site, charge));
    if (outcome?.state !== 'failed') return this.reread(stay);
    return new Refusal('charge-failed', { outage: true, cause: outcome.cause ?? undefined });
  }

  private give(buyer: Buyer, seen: Stay, { plan, value }: Offer): Promise<Stay> {
    return this.db.write(async (tx) => {
      const stay = await this.stays.lock(tx, seen.id);
      return stay.plan?.slug === seen.plan?.slug ? this.stays.setPlan(tx, buyer, stay, plan, value, 'given') : stay;
    });
  }

  /** Nothing, if the stay has bought a plan since the offer was made. */
  private async intend(
    tx: Transaction,
    buyer: Buyer,
    resident: Resident,
    { plan, value, price: { amount } }: Offer,
    cap: number | null,
  ): Promise<RoomCharge | Refusal | typeof BUSY | undefined> {
    const stay = await this.stays.lock(tx, resident.stay.id);
    if (await isBlocked(tx, buyer.mac, stay.siteId)) return new Refusal('blocked');
    if (await this.stays.isOver(stay, tx)) return new Refusal('pass-ended');
    if (stay.planValue !== resident.stay.planValue) return undefined;
    const standing = await this.charges.standing(stay, tx);
    if (standing.some(({ state, planValue }) => state === 'posting' && planValue !== null)) return BUSY;
    if (amount > (await this.charges.headroom(stay, cap, tx))) return new Refusal('stay-cap');
    return this.charges.intend(tx, buyer, resident, { plan, planValue: value, amount });
  }

  private async reread({ id }: Stay): Promise<Stay> {
    return found(await this.stays.find(id), 'stay');
  }
}

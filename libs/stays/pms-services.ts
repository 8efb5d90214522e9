import { Injectable } from '@nestjs/common';
import { Refusal } from '#libs/access';
import { Audit, type GuestActor } from '#libs/audit';
import { Database } from '#libs/database';
import { Gateways } from '#libs/gateways';
import { InnGateError, isRefusal, OutcomeUnknown, type GuestKey, type PmsMessage } from '#libs/inngate';
import type { Money } from '#libs/money';
import type { Day } from '#libs/sites';
import { Follower } from './follower.js';
import { mayPost, pmsDay } from './occupant.js';
import { PmsLink } from './pms-link.js';
import { fromPmsAmount } from './pms-settings.js';
import { holderOf, type Resident } from './stay.js';

export interface HotelBill {
  balance: Money;
  items: { description: string; day: Day | null; amount: Money }[];
}

const keyOf = ({ guest }: Resident): GuestKey => ({ guestNo: guest.guestNo, roomNo: guest.room });

/** What a failed PMS call means for the guest. Any other error is a fault in Foyer, and is thrown on. */
export function pmsRefusal(error: unknown): Refusal {
  if (!(error instanceof InnGateError)) throw error;
  const gatewayCode = isRefusal(error) ? error.code : undefined;
  return new Refusal('pms-down', { outage: true, cause: error.message, gatewayCode });
}

/** Messages, the bill and express check-out, for a guest who has also given the departure date. */
@Injectable()
export class PmsServices {
  constructor(
    private readonly db: Database,
    private readonly gateways: Gateways,
    private readonly link: PmsLink,
    private readonly follower: Follower,
    private readonly audit: Audit,
  ) {}

  async messages(resident: Resident): Promise<PmsMessage[]> {
    const { pms } = this.gateways.at(resident.site);
    // What the gateway already holds is worth showing, even if it cannot fetch more.
    await pms.refreshMessages(keyOf(resident)).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
    });
    return pms.messages(keyOf(resident));
  }

  async deleteMessage(who: GuestActor, resident: Resident, messageId: string): Promise<void> {
    const { pms } = this.gateways.at(resident.site);
    if (!(await pms.messages(keyOf(resident))).some(({ id }) => id === messageId)) return;
    await pms.deleteMessage({ ...keyOf(resident), messageId });
    await this.record(who, resident, 'stay.message-deleted');
  }

  async bill(resident: Resident): Promise<HotelBill> {
    const { site } = resident;
    const settings = await this.link.settings(site);
    const bill = await this.gateways.at(site).pms.bill(keyOf(resident));
    const money = (amount = 0): Money => fromPmsAmount(amount, site.currency, settings);
    return {
      balance: money(bill.balanceMinorUnits),
      items: bill.items
        .filter(({ display }) => display !== false)
        .map((item) => ({
          description: item.description ?? '',
          day: pmsDay(site, item.date),
          amount: money(item.amountMinorUnits),
        })),
    };
  }

  /** `agreed` is the balance that the guest saw, in minor units. */
  async checkOut(who: GuestActor, resident: Resident, agreed: number): Promise<Refusal | undefined> {
    const { site, stay, guest } = resident;
    const { pms } = this.gateways.at(site);
    const { balanceMinorUnits } = await pms.bill(keyOf(resident));
    const balance = fromPmsAmount(balanceMinorUnits, site.currency, await this.link.settings(site));
    if (balance.amount !== agreed) return new Refusal('bill-changed');
    if (balance.amount !== 0 && !mayPost(guest)) return new Refusal('check-out-at-desk');

    await this.record(who, resident, 'stay.check-out-requested', balance);
    try {
      await pms.checkOut({ ...keyOf(resident), balanceMinorUnits });
    } catch (error) {
      if (isRefusal(error)) return new Refusal('check-out-at-desk');
      if (!(error instanceof OutcomeUnknown)) throw error;
      const listed = await this.link.locate(site, guest.room, [guest]).catch(pmsRefusal);
      if (listed instanceof Refusal || listed.length > 0) return new Refusal('check-out-unknown', { outage: true });
    }
    await this.record(who, resident, 'stay.checked-out', balance);
    // If the PMS cannot say now who is left in the room, the next round finds out.
    await this.follower.follow(site, stay).catch(pmsRefusal);
    return undefined;
  }

  record(who: GuestActor, { stay }: Resident, action: string, balance?: Money): Promise<void> {
    const entry = { action, siteId: stay.siteId, subject: holderOf(stay), personal: balance && { balance } };
    return this.db.write((tx) => this.audit.record(tx, who, entry));
  }
}

import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { Database, type Transaction } from '#libs/database';
import { answerOf } from '#libs/gateways';
import { formatMoney } from '#libs/money';
import { Invalid } from '#libs/problems';
import { Ledger, Tenders, type CompleteSale, type Sale, type SaleDraft } from '#libs/sales';
import type { Site } from '#libs/sites';
import { Arrivals, mayPost, PmsLink, postingType, StayBook, stayIdOf, type Resident } from '#libs/stays';
import { ChargeBook } from './charge-book.js';
import { canPost, Postings } from './postings.js';
import { RoomCharge } from './room-charge.js';

const refused = (why: string): Invalid => new Invalid({ room: why });

function advice({ total, currency, room, reference }: Sale): string {
  const amount = formatMoney({ amount: total, currency });
  return `Foyer cannot reverse a posting. In the PMS, post a correction of ${amount} on ${room ? `the bill of room ${room}` : "the guest's bill"}, against the line ${reference}.`;
}

/** The tender "room": vouchers that the desk puts on a guest's bill, and the refund of any room charge. */
@Injectable()
export class RoomTender {
  constructor(
    private readonly db: Database,
    private readonly link: PmsLink,
    private readonly arrivals: Arrivals,
    private readonly stays: StayBook,
    private readonly book: ChargeBook,
    private readonly postings: Postings,
    private readonly ledger: Ledger,
    tenders: Tenders,
  ) {
    tenders.add('room', {
      offeredAt: async (site) =>
        [site, ...site.locations].some(({ methods }) => methods?.room) &&
        postingType(await link.settings(site)) !== undefined,
      collect: (actor, draft, complete) => this.collect(actor, draft, complete),
      undo: (tx, actor, sale) => this.undo(tx, actor, sale),
      advice,
    });
  }

  /** The sale commits with the intent, so that no crash leaves a charge without its voucher. A refusal voids it. */
  private async collect(actor: Actor, draft: SaleDraft, complete: CompleteSale): Promise<Sale> {
    const { site, plan } = draft;
    const settings = await this.link.settings(site);
    const amount = draft.quantity * draft.unitPrice;
    if (amount === 0) throw new Invalid({ tender: 'There is nothing to charge: give this as complimentary.' });
    if (!canPost({ amount, currency: site.currency }, settings)) {
      throw new Invalid({ tender: "The PMS's amount unit cannot hold this price exactly." });
    }
    const resident = await this.residentOf(site, draft.room ?? '');

    const { sale, charge } = await this.db.write(async (tx): Promise<{ sale: Sale; charge?: RoomCharge }> => {
      const stay = await this.book.lock(tx, site.id, resident.stay.id);
      const twin = await this.ledger.byKey(draft.key, tx);
      if (twin) return { sale: twin };
      if (amount > (await this.book.headroom(stay, settings.stayCap, tx))) {
        throw refused("This would take the stay past the site's cap on room charges.");
      }
      const charge = await this.book.intend(tx, actor, resident, { plan, planValue: null, amount });
      const sale = await complete(tx, charge.reference);
      await tx.update(RoomCharge, { id: charge.id }, { saleId: sale.id });
      return { sale, charge };
    });
    const outcome = charge && (await this.postings.post(actor, site, charge));
    if (outcome?.state === 'failed') throw refused(`The room was not charged, so the sale is void. ${outcome.cause}`);
    return sale;
  }

  private async residentOf(site: Site, typed: string): Promise<Resident> {
    const [room = '', surname = ''] = typed.split(/,(.*)/);
    if (!surname.trim() && (await this.link.settings(site)).type === 'galaxy') {
      throw refused('Galaxy needs the surname too: write it as "214, Smith".');
    }
    const party = await answerOf(
      surname.trim() ? this.link.recognise(site, room, surname) : this.link.anyoneIn(site, room),
    );
    if (!party) throw refused(`The PMS lists no such guest in room ${room}.`);
    if (!mayPost(party.guest)) throw refused(`Room ${room} is marked NO POST in the PMS. Take another tender.`);
    return answerOf(this.arrivals.receive(site, party));
  }

  /** Back to the plan that was bought before, or offline if there was none. */
  private async undo(tx: Transaction, actor: Actor, sale: Sale): Promise<void> {
    const stay = await this.stays.lock(tx, stayIdOf(sale.holder ?? '') ?? '');
    if (stay.plan?.slug !== sale.plan.slug) return;
    const earlier = (await this.book.standing(stay, tx)).findLast(
      ({ planValue, state }) => planValue !== null && state !== 'posting',
    );
    if (earlier) await this.stays.setPlan(tx, actor, stay, earlier.plan, earlier.planValue ?? 0, 'refunded');
    else await this.stays.withdrawPlan(tx, actor, stay);
  }
}

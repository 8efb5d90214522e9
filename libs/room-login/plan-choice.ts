import { Injectable } from '@nestjs/common';
import { Refusal } from '#libs/access';
import type { Language } from '#libs/languages';
import { Step, type Attempt } from '#libs/logins';
import { ExtraProof, PmsLink, type Resident, type Stay } from '#libs/stays';
import { describeOffers, Offers, quoteOf, type Offer, type Quote } from './offers.js';
import { Purchases } from './purchases.js';
import { Residents } from './residents.js';

/** The part of a room login that settles the stay's plan. */
@Injectable()
export class PlanChoice {
  constructor(
    private readonly link: PmsLink,
    private readonly offers: Offers,
    private readonly purchases: Purchases,
    private readonly extraProof: ExtraProof,
    private readonly residents: Residents,
  ) {}

  /** `quote` is absent when room, surname and plan came in one post, and the list price then applies. */
  async settle(attempt: Attempt, arrived: Resident, quote?: Quote): Promise<Stay | Step | Refusal> {
    const { device, address } = attempt.visit;
    const buyer = { mac: device.mac, address };
    const wanted = attempt.form.plan?.trim().toLowerCase();
    const gift = await this.offers.giftFor(arrived);
    if (gift) return this.purchases.take(buyer, arrived, gift);
    if (arrived.stay.plan && !wanted) return arrived.stay;

    // A stay that has paid is never charged by a sign-in, whatever a second device's form still says.
    const resident = await this.purchases.atRest(arrived);
    const { site, stay, guest } = resident;
    if (stay.planValue > 0 || (stay.plan && !wanted)) return stay;

    const offers = await this.offers.for(site, stay, [guest], device.locationIndex);
    const isOnlyFree = offers.length === 1 && offers[0]?.value === 0;
    const offer = wanted ? offers.find(({ plan }) => plan.slug === wanted) : isOnlyFree ? offers[0] : undefined;
    if (!offer) {
      if (stay.plan) return stay;
      if (offers.length === 0) return new Refusal('no-room-plan');
      return this.step(attempt, resident, offers, wanted ? new Refusal('plan-not-offered') : undefined);
    }

    let result: Stay | Refusal | undefined;
    if (quote && quote[offer.plan.slug] !== offer.price.amount) result = new Refusal('price-changed');
    else if (offer.price.amount > 0) result = await this.extraProof.check(site, stay, [guest], device, attempt.form);
    result ??= await this.purchases.take(buyer, resident, offer);
    return result instanceof Refusal ? this.step(attempt, resident, offers, result) : result;
  }

  private async step({ visit, form }: Attempt, resident: Resident, offers: Offer[], refusal?: Refusal): Promise<Step> {
    const { site, stay, guest } = resident;
    const { extraProof } = await this.link.settings(site);
    const hasPaid = offers.some(({ price }) => price.amount > 0);
    const asksDeparture = hasPaid && extraProof === 'departure';
    const data = (language: Language): Record<string, unknown> => ({
      proof: this.residents.sign({ name: 'plan', site, mac: visit.device.mac }, resident, quoteOf(offers)),
      offers: describeOffers(offers, language, form.plan),
      room: stay.room,
      hasPaid,
      asksDeparture,
    });
    return new Step('room-plan', data, guest.language, refusal);
  }
}

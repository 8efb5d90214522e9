import { Injectable } from '@nestjs/common';
import { Refusal } from '#libs/access';
import type { Form } from '#libs/logins';
import { Clock, HOUR } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import type { Site } from '#libs/sites';
import {
  ExtraProof,
  Follower,
  headOf,
  needsSurname,
  pmsRefusal,
  StayBook,
  type Resident,
  type Stay,
} from '#libs/stays';
import { Offers, quoteOf, type Offer, type Quote } from './offers.js';
import { Purchases, type Buyer } from './purchases.js';

const QUOTE_MS = HOUR;

/** A dearer plan for a stay that has one, bought from the guest's page. */
@Injectable()
export class Upgrades {
  constructor(
    private readonly book: StayBook,
    private readonly follower: Follower,
    private readonly extraProof: ExtraProof,
    private readonly offers: Offers,
    private readonly purchases: Purchases,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** By what the PMS last said of the stay's guests. */
  async open(site: Site, stay: Stay): Promise<Offer[]> {
    return stay.plan ? this.offers.for(site, stay, await this.book.guestsOf(stay)) : [];
  }

  /** For the form's field `quote`. */
  sign(stay: Stay, offers: Offer[]): string {
    return this.keyring.sign('upgrade', { stayId: stay.id, quote: quoteOf(offers) }, this.clock.now() + QUOTE_MS);
  }

  /** Nothing, once the stay has the plan in the field `plan`. */
  async buy(buyer: Buyer, site: Site, known: Stay, form: Form): Promise<Refusal | undefined> {
    const payer = await this.payer(buyer, site, known, form).catch(pmsRefusal);
    if (payer instanceof Refusal) return payer;
    const resident = await this.purchases.atRest(payer);
    const { stay, guest } = resident;
    if (stay.plan?.slug === form.plan) return undefined;

    const offer = (await this.offers.for(site, stay, [guest])).find(({ plan }) => plan.slug === form.plan);
    if (!offer) return new Refusal('plan-not-offered');
    const signed = this.keyring.verify<{ stayId: string; quote: Quote }>('upgrade', form.quote);
    if (signed?.stayId !== stay.id) return new Refusal('offer-expired');
    if (signed.quote[offer.plan.slug] !== offer.price.amount) return new Refusal('price-changed');

    const refusal = await this.extraProof.check(site, stay, [guest], buyer, form);
    const after = refusal ?? (await this.purchases.take(buyer, resident, offer));
    if (after instanceof Refusal) return after;
    return after.plan?.slug === form.plan ? undefined : new Refusal('price-changed');
  }

  private async payer(buyer: Buyer, site: Site, known: Stay, form: Form): Promise<Resident | Refusal> {
    const { stay, guests } = await this.follower.follow(site, known);
    if (guests.length === 0) return new Refusal('pass-ended');
    const guest = needsSurname(guests)
      ? await this.extraProof.identify(stay, guests, buyer, form, 'surname')
      : headOf(guests)!;
    return guest instanceof Refusal ? guest : { site, stay, guest };
  }
}

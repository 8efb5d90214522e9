import { Injectable } from '@nestjs/common';
import { MEGABYTE, type Language } from '#libs/languages';
import { formatMoney, type Money } from '#libs/money';
import { planName, Plans, type Plan } from '#libs/plans';
import { canPost, ChargeBook } from '#libs/room-charges';
import { methodsAt, priceAt, type Site } from '#libs/sites';
import { mayPost, PmsLink, type Booking, type Resident, type Stay } from '#libs/stays';

export interface Offer {
  plan: Plan;
  /** The plan's full price, in minor units. */
  value: number;
  /** What this stay would be charged. */
  price: Money;
}

/** The amounts that a page showed, by plan. They travel signed, so that no other amount is ever charged. */
export type Quote = Record<string, number>;

export function quoteOf(offers: Offer[]): Quote {
  return Object.fromEntries(offers.map(({ plan, price }) => [plan.slug, price.amount]));
}

/** For the partial portal/stay/offers. */
export function describeOffers(offers: Offer[], language: Language, chosen?: string): object[] {
  const ticked = offers.find(({ plan }) => plan.slug === chosen) ?? offers[0];
  return offers.map(({ plan, price }) => ({
    slug: plan.slug,
    name: planName(plan, language),
    price: price.amount === 0 ? language.say('stay.plans.free') : formatMoney(price, language.locale),
    devices: plan.devices,
    data: plan.dataMegabytes !== null && language.data(plan.dataMegabytes * MEGABYTE),
    isTicked: plan === ticked?.plan,
  }));
}

/** A plan that costs money elsewhere, and has no price here, is not given away. */
function valueAt(site: Site, plan: Plan): number | undefined {
  return priceAt(site, plan)?.amount ?? (Object.values(plan.prices).some(Boolean) ? undefined : 0);
}

/** Which room plans a stay can have, and at what price. */
@Injectable()
export class Offers {
  constructor(
    private readonly plans: Plans,
    private readonly link: PmsLink,
    private readonly charges: ChargeBook,
  ) {}

  /** Cheapest first. For a stay that has a plan, the dearer ones, at the difference. */
  async for(site: Site, stay: Stay, guests: Booking[], locationIndex?: number): Promise<Offer[]> {
    const settings = await this.link.settings(site);
    const headroom = guests.some(mayPost) ? await this.charges.headroom(stay, settings.stayCap) : 0;
    const method =
      methodsAt(site, locationIndex).room ?? site.locations.find(({ methods }) => methods?.room)?.methods?.room;
    const offers: Offer[] = [];
    for (const slug of new Set(method?.plans)) {
      const plan = await this.usable(site, slug);
      const value = plan && valueAt(site, plan);
      if (!plan || value === undefined || slug === stay.plan?.slug) continue;
      const price = { amount: value - stay.planValue, currency: site.currency };
      const isPayable = price.amount > 0 && price.amount <= headroom && canPost(price, settings);
      if (isPayable || (value === 0 && !stay.plan)) offers.push({ plan, value, price });
    }
    return offers.sort((a, b) => a.value - b.value);
  }

  /** The plan that the site gives this VIP or group, unless the stay has one as good. */
  async giftFor({ site, stay, guest }: Resident): Promise<Offer | undefined> {
    const { vipPlan, groupPlans } = await this.link.settings(site);
    const ofGroup = groupPlans.find(({ group }) => group.toUpperCase() === guest.group?.toUpperCase())?.plan;
    const slug = (guest.isVip ? vipPlan : null) ?? ofGroup;
    const plan = slug && slug !== stay.plan?.slug ? await this.usable(site, slug) : undefined;
    if (!plan) return undefined;
    const value = valueAt(site, plan) ?? 0;
    const isBetter = stay.planValue === 0 || value > stay.planValue;
    return isBetter ? { plan, value, price: { amount: 0, currency: site.currency } } : undefined;
  }

  /** For staff: why guests would not see a room plan that the site names. */
  async obstaclesAt(site: Site): Promise<string[]> {
    const settings = await this.link.settings(site);
    const slugs = new Set([site, ...site.locations].flatMap(({ methods }) => methods?.room?.plans ?? []));
    const obstacles = slugs.size === 0 ? ['Room login is not among the ways to sign in at this site.'] : [];
    for (const slug of slugs) {
      const plan = await this.usable(site, slug);
      const amount = plan && valueAt(site, plan);
      const add = (why: string): number => obstacles.push(`The plan ${slug} is not offered: ${why}.`);
      if (!plan) add('it is archived, or has a data allowance that this site cannot count');
      else if (amount === undefined) add(`it has no price in ${site.currency}`);
      else if (amount > (settings.stayCap ?? Infinity)) add('it costs more than the cap');
      else if (amount > 0 && !canPost({ amount, currency: site.currency }, settings)) {
        add('this PMS type or amount unit cannot take its price');
      }
    }
    return obstacles;
  }

  private async usable(site: Site, slug: string): Promise<Plan | undefined> {
    const plan = await this.plans.find(slug);
    const canBeMetered = plan?.dataMegabytes === null || site.gateway.admission === 'account';
    return plan?.archivedAt === null && canBeMetered ? plan : undefined;
  }
}

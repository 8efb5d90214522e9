import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import type { Money } from '#libs/money';
import { Plans, type Plan } from '#libs/plans';
import { Preferences } from '#libs/preferences';
import { Invalid } from '#libs/problems';
import { methodsAt, priceAt, Sites, type Site } from '#libs/sites';
import { shopSettings, type ShopSettings } from './shop-settings.js';
import { StripeAccounts } from './stripe-accounts.js';
import { whyNotChargeable } from './stripe-amounts.js';

export interface Offer {
  plan: Plan;
  price: Money;
}

/** The settings, and whatever keeps the shop from selling as they say. */
export type ShopState = ShopSettings & { warnings: string[] };

/** What each site sells online. It reads caches only, because every login form asks. */
@Injectable()
export class Shop {
  constructor(
    private readonly preferences: Preferences,
    private readonly accounts: StripeAccounts,
    private readonly plans: Plans,
    private readonly sites: Sites,
  ) {}

  settingsAt(site: Site): Promise<ShopSettings> {
    return this.preferences.get(shopSettings, site.id);
  }

  /** Through Stripe. Nothing is sold where the voucher could not then be used. */
  async offersAt(site: Site, locationIndex?: number): Promise<Offer[]> {
    const { payment, plans } = await this.settingsAt(site);
    if (payment !== 'stripe' || !methodsAt(site, locationIndex).voucher || !(await this.accounts.inUseAt(site)))
      return [];
    const offers = await Promise.all(plans.map((slug) => this.offerOf(site, slug)));
    return offers.filter((offer) => typeof offer !== 'string');
  }

  async state(actor: Actor, slug: string): Promise<ShopState> {
    const site = await this.sites.get(actor, slug);
    const settings = await this.settingsAt(site);
    if (settings.payment !== 'stripe') return { ...settings, warnings: [] };
    const warnings = [
      !(await this.accounts.inUseAt(site)) && 'Neither this site nor the chain has Stripe keys, so nothing is on sale.',
      !site.methods.voucher && 'The shop sells vouchers, and this site does not offer the voucher login.',
      ...(await Promise.all(settings.plans.map((plan) => this.offerOf(site, plan)))),
    ];
    return { ...settings, warnings: warnings.filter((warning) => typeof warning === 'string') };
  }

  async change(actor: Actor, slug: string, fields: Partial<ShopSettings>): Promise<ShopState> {
    const site = await this.sites.get(actor, slug, shopSettings.changedBy);
    for (const plan of fields.plans ?? []) {
      const offer = await this.offerOf(site, plan);
      if (typeof offer === 'string') throw new Invalid({ plans: offer });
    }
    await this.preferences.change(actor, shopSettings, site.id, fields);
    return this.state(actor, slug);
  }

  /** The offer, or why there is none. */
  private async offerOf(site: Site, slug: string): Promise<Offer | string> {
    const plan = await this.plans.find(slug);
    if (plan?.archivedAt !== null) return `The plan ${slug} is archived or does not exist.`;
    const price = priceAt(site, plan);
    if (!price) return `${plan.name} has no price in ${site.currency}.`;
    const obstacle = whyNotChargeable(price);
    return obstacle ? `${plan.name} cannot be sold online. ${obstacle}` : { plan, price };
  }
}

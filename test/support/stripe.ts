import { afterAll } from 'vitest';
import { startStripe, type StripeStandIn } from '../../apps/simulator/stripe/index.js';
import type { TestFoyer } from './foyer.js';
import type { WebPage } from './visitor.js';

/** The stand-in for Stripe, on the clock of the server that `start` gives its settings to. */
export class TestStripe {
  server!: StripeStandIn;

  async start(foyer: TestFoyer) {
    this.server = await startStripe({ now: () => foyer.clock.now() });
    return { FOYER_STRIPE_API_URL: this.server.url };
  }

  /** A Stripe account whose keys Foyer has, for one site or else for the chain. */
  async openAccount(foyer: TestFoyer, site?: string) {
    const path = `/stripe-keys${site ? `?site=${site}` : ''}`;
    const account = this.server.openAccount((await foyer.api.ok('get', path)).webhookUrl);
    await foyer.api.ok('put', path, { secretKey: account.secretKey, webhookSecret: account.webhookSecret });
    return account;
  }

  /** A hotel with its own account, which sells one plan online. */
  async openShop(foyer: TestFoyer, { currency = 'EUR', price = 500, shop = {}, site = {} } = {}) {
    const hotel = await foyer.addHotel({ currency, ...site });
    const plan = await foyer.addPlan({ prices: { [currency]: price } });
    const account = await this.openAccount(foyer, hotel.slug);
    await foyer.api.ok('patch', `/sites/${hotel.slug}/shop`, { payment: 'stripe', plans: [plan], ...shop });
    return { hotel, plan, account };
  }
}

/** For `useFoyer(() => stripe.start(foyer))`. */
export function useStripe() {
  const stripe = new TestStripe();
  afterAll(() => stripe.server.close());
  return stripe;
}

/** The id of the Checkout Session to which a reply of the shop leads. */
export function checkoutIn(reply: WebPage) {
  const id = reply.location?.split('/pay/')[1];
  if (!id) throw new Error(`This does not lead to a checkout (${reply.status}): ${reply.text}`);
  return id;
}

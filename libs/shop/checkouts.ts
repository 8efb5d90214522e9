import { Injectable } from '@nestjs/common';
import type Stripe from 'stripe';
import { Refusal, type Device } from '#libs/access';
import { Database, sql } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { Language } from '#libs/languages';
import { planName, termsOf } from '#libs/plans';
import { Problem } from '#libs/problems';
import { Clock, HOUR, MINUTE, SECOND } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import type { Site } from '#libs/sites';
import { Throttle, type Counter, type Limit } from '#libs/throttle';
import { OrderLinks } from './order-links.js';
import { CHECKOUT_LASTS_MS, Order } from './order.js';
import { Shop } from './shop.js';
import { StripeAccounts } from './stripe-accounts.js';
import { toStripe } from './stripe-amounts.js';

const perDevice: Limit = { name: 'orders-of-device', strikes: 10, windowMs: HOUR };
const perAddress: Limit = { name: 'orders-of-address', strikes: 30, windowMs: HOUR };

export interface Purchase {
  site: Site;
  plan: string;
  language: Language;
  /** New on each showing of the shop, so the same one twice is a double tap or a reload. */
  token: string;
  /** Absent before arrival. */
  device?: Device;
  address: string;
}

/** Turns a guest's choice into an order, and that into a page at Stripe. */
@Injectable()
export class Checkouts {
  constructor(
    private readonly db: Database,
    private readonly shop: Shop,
    private readonly accounts: StripeAccounts,
    private readonly links: OrderLinks,
    private readonly throttle: Throttle,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  /** Where to send the guest: to pay, or to the order's own page if it has ended. */
  async start(purchase: Purchase): Promise<{ url: string; isPaying: boolean } | Refusal> {
    const order = await this.place(purchase);
    if (order instanceof Refusal) return order;
    const back = this.links.to(purchase.site, order, purchase.device?.mac);
    if (order.status !== 'open') return { url: back, isPaying: false };
    try {
      const { id, url } = await this.accounts.call(order.keysOf, (stripe) =>
        stripe.checkout.sessions.create(sessionFor(order, purchase.site, back), {
          idempotencyKey: `order-${order.id}`,
        }),
      );
      await this.db.write((tx) => tx.update(Order, { id: order.id }, { checkoutId: id, problem: null }));
      return { url: url ?? back, isPaying: true };
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      await this.db.write((tx) => tx.update(Order, { id: order.id }, { problem: error.message }));
      return new Refusal('payment-unavailable', { outage: true });
    }
  }

  /** The last order that this device paid for, in the days before the link between them is forgotten. */
  async lastPaidBy(site: Site, mac: MacAddress): Promise<Order | undefined> {
    const [order] = await this.db.read.select(
      Order,
      sql`select * from orders where device = ${this.deviceKey(site, mac)} and sale_id is not null order by created_at desc limit 1`,
    );
    return order;
  }

  private async place({ site, plan: slug, language, token, device, address }: Purchase): Promise<Order | Refusal> {
    const offer = (await this.shop.offersAt(site, device?.locationIndex)).find(({ plan }) => plan.slug === slug);
    const account = await this.accounts.inUseAt(site);
    if (!offer || !account) return new Refusal('not-on-sale');
    const hash = this.keyring.digest('order', JSON.stringify([site.id, slug, token, device?.mac]));
    const id = Buffer.from(hash, 'base64url').toString('hex', 0, 16);
    const counters: Counter[] = [device ? [perDevice, device.mac] : [perAddress, address]];

    return this.db.write(async (tx) => {
      await tx.lock(`order:${id}`);
      const earlier = await tx.findOneBy(Order, { id });
      if (earlier) return earlier;
      if (!(await this.throttle.take(tx, counters))) {
        return new Refusal('too-many-orders', { waitMs: await this.throttle.waitMs(counters, tx) });
      }
      const now = this.clock.now();
      const order: Order = {
        id,
        siteId: site.id,
        ...account,
        plan: termsOf(offer.plan),
        ...offer.price,
        language: language.code,
        device: device ? this.deviceKey(site, device.mac) : null,
        status: 'open',
        problem: null,
        checkoutId: null,
        paymentId: null,
        saleId: null,
        refundWanted: null,
        createdAt: now,
        checkAt: now + MINUTE,
      };
      await tx.insert(Order, order);
      return order;
    });
  }

  private deviceKey(site: Site, mac: MacAddress): string {
    return this.keyring.digest('buyer', `${site.id} ${mac}`);
  }
}

function sessionFor(order: Order, site: Site, back: string): Stripe.Checkout.SessionCreateParams {
  const language = Language.of(order.language);
  const name = language.say('shop.product', { plan: planName(order.plan, language), site: site.name });
  const metadata = { foyer_order: order.id, foyer_site: site.slug };
  const price = { currency: order.currency.toLowerCase(), unit_amount: toStripe(order), product_data: { name } };
  return {
    mode: 'payment',
    line_items: [{ quantity: 1, price_data: price }],
    // The receipt is in the site's currency, so the charge must be too.
    adaptive_pricing: { enabled: false },
    client_reference_id: order.id,
    metadata,
    payment_intent_data: { description: name, metadata },
    success_url: back,
    cancel_url: back,
    expires_at: Math.floor((order.createdAt + CHECKOUT_LASTS_MS) / SECOND),
  };
}

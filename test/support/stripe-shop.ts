import { afterEach, expect } from 'vitest';
import { useFoyer, type TestFoyer } from './foyer.js';
import type { Guest } from './hotel.js';
import { useInbox } from './smtp.js';
import { checkoutIn, useStripe } from './stripe.js';
import type { WebPage } from './visitor.js';

export const PAY = 'Continue to payment';
export const codeOn = (page: WebPage) => page.dom.querySelector('.big-code')?.text;
export const shopOf = async (guest: Guest) => (await guest.arrive()).click('Buy Wi-Fi');

/** A server with mail and Stripe, and guests at the steps of a purchase. */
export function useShop() {
  const inbox = useInbox();
  const stripe = useStripe();
  const foyer: TestFoyer = useFoyer(async () => ({ ...(await inbox.start()), ...(await stripe.start(foyer)) }));
  afterEach(() => void (stripe.server.fault = undefined));

  /** A guest who has chosen a plan and stands at Stripe's page. */
  async function atCheckout(options?: Parameters<typeof stripe.openShop>[1]) {
    const shop = await stripe.openShop(foyer, options);
    const guest = shop.hotel.guest();
    const id = checkoutIn(await (await shopOf(guest)).submit(PAY));
    const { session } = shop.account.checkout(id);
    return {
      ...shop,
      guest,
      id,
      session,
      comeBack: () => guest.get(session.success_url),
      ledger: () => foyer.api.items(`/sales?site=${shop.hotel.slug}`),
      orders: () => foyer.api.items(`/orders?site=${shop.hotel.slug}`),
    };
  }

  /** One who has paid and connected. */
  async function online() {
    const bought = await atCheckout();
    await bought.account.pay(bought.id);
    await (await bought.comeBack()).submit('Connect this device');
    expect(bought.guest.online).toBe(true);
    return { ...bought, sale: (await bought.ledger())[0] };
  }

  return { foyer, inbox, stripe, atCheckout, online };
}

import { describe, expect, test } from 'vitest';
import { Database, sql } from '#libs/database';
import { DAY, MINUTE } from '#libs/runtime';
import type { Guest } from '../support/hotel.js';
import { codeOn, PAY, shopOf, useShop } from '../support/stripe-shop.js';
import { checkoutIn } from '../support/stripe.js';
import { Visitor } from '../support/visitor.js';

const { foyer, inbox, stripe, atCheckout, online } = useShop();

describe('buying', () => {
  test('the code and receipt are shown before the device goes online, and are mailed', async () => {
    const { account, id, guest, comeBack, ledger } = await atCheckout();
    await account.pay(id, { email: 'First.Buyer@example.com' });
    const page = await comeBack();
    const [sale] = await ledger();
    expect(sale).toMatchObject({ tender: 'online', total: 500, reference: expect.stringMatching(/^pi_/) });
    expect(page.text).toContain(sale.receiptNumber);
    expect(guest.online).toBe(false);

    expect((await (await page.submit('Connect this device')).follow()).text).toContain('You are online');
    expect(guest.online).toBe(true);
    await foyer.settle();
    const mail = inbox.last('first.buyer@example.com');
    expect(mail.text).toContain(codeOn(page));
    expect(mail.text).toContain(sale.receiptNumber);
    expect(codeOn(await guest.get(mail.link))).toBe(codeOn(page));
  });

  test('a guest can buy before arrival, without a SID, and use the voucher days later', async () => {
    const { hotel } = await stripe.openShop(foyer);
    const atHome = await new Visitor(foyer.url).get(`/login/${hotel.slug}/shop`);
    const checkout = await (await atHome.submit(PAY)).follow();
    const page = await (await checkout.submit('Pay 5.00 EUR')).follow();
    expect(page.text).not.toContain('Connect this device');
    await foyer.settle(3 * DAY);
    expect((await hotel.guest().logIn('voucher', { code: codeOn(page)! })).status).toBe(303);
  });

  test('the price comes from the server, only listed plans are sold, and a double tap makes one checkout', async () => {
    const { hotel, account } = await stripe.openShop(foyer);
    const shop = await shopOf(hotel.guest());
    expect((await shop.submit(PAY, { plan: await foyer.addPlan() })).status).toBe(422);
    const taps = await Promise.all([1, 2, 3].map(() => shop.submit(PAY, { amount: '1', price: '1', currency: 'JPY' })));
    expect(new Set(taps.map(checkoutIn)).size).toBe(1);
    expect([...account.checkouts.values()]).toMatchObject([{ session: { amount_total: 500, currency: 'eur' } }]);
  });

  test.each([
    ['JPY', 500, '500 JPY'],
    ['KWD', 1250, '1.250 KWD'],
    ['ISK', 700, '700.00 ISK'],
    ['MGA', 2_000_000, '20000 MGA'],
  ])('%s %i is charged as %s, and refunded whole', async (currency, price, charged) => {
    const { account, id, guest, session, ledger } = await atCheckout({ currency, price });
    expect((await guest.get(session.url!)).text).toContain(`Pay ${charged}`);
    await account.pay(id);
    await account.refund(session.payment_intent);
    expect(await ledger()).toMatchObject([
      { total: -price, currency },
      { total: price, currency },
    ]);
  });

  test('a price that Stripe cannot charge exactly is refused when it is put on sale', async () => {
    await expect(stripe.openShop(foyer, { currency: 'KWD', price: 1255 })).rejects.toThrow('third decimal');
  });

  test('a later change of the plan does not touch an order under way', async () => {
    const { account, id, plan, ledger } = await atCheckout();
    await foyer.api.ok('patch', `/plans/${plan}`, { prices: { EUR: 900 } });
    await foyer.api.ok('post', `/plans/${plan}/archive`);
    await account.pay(id);
    expect(await ledger()).toMatchObject([{ total: 500 }]);
  });

  test('a device whose window closed can use what it paid for, and is not shown the code', async () => {
    const { account, id, guest, hotel, comeBack } = await atCheckout();
    await account.pay(id);
    expect((await shopOf(hotel.guest())).text).not.toContain('already paid');
    const shop = await shopOf(guest);
    const status = await (await shop.submit('Connect this device')).follow();
    expect(guest.online).toBe(true);
    expect(shop.html + status.html).not.toContain(codeOn(await comeBack()));
  });

  test('an altered link, or one used at another hotel, shows no order', async () => {
    const { account, id, guest, session, hotel } = await atCheckout();
    await account.pay(id);
    expect((await guest.get(session.success_url.replace('order=', 'order=A'))).status).toBe(404);
    expect((await guest.get(session.success_url.replace(hotel.slug, (await foyer.addHotel()).slug))).status).toBe(404);
  });

  test('one device cannot start payments without end', async () => {
    const { hotel } = await stripe.openShop(foyer);
    const shop = await shopOf(hotel.guest());
    for (let order = 0; order < 10; order++) checkoutIn(await shop.submit(PAY, { token: `try ${order}` }));
    expect((await shop.submit(PAY)).status).toBe(429);
    checkoutIn(await (await shopOf(hotel.guest())).submit(PAY));
  });
});

describe('slow access for paying', () => {
  const shop = { graceMinutes: 5, gracePlan: 'Ten hours', gracesPerDevice: 2, gracesPerSite: 3 };

  test('it lasts its minutes, and is capped for the device and for the site', async () => {
    const { hotel } = await stripe.openShop(foyer, { shop });
    const startsPaying = async (guest: Guest) => {
      checkoutIn(await (await shopOf(guest)).submit(PAY));
      const wasOnline = guest.online;
      await foyer.settle(6 * MINUTE);
      expect(guest.online).toBe(false);
      return wasOnline;
    };
    const [keen, second, third] = [hotel.guest(), hotel.guest(), hotel.guest()];
    const granted = [];
    for (const guest of [keen, keen, keen, second, third]) granted.push(await startsPaying(guest));
    expect(granted).toEqual([true, true, false, true, false]);
  });

  test('a guest who pays moves on to the bought plan, and stays online after the minutes', async () => {
    const { account, id, guest, hotel, plan, comeBack } = await atCheckout({ shop });
    expect(guest.online).toBe(true);
    await account.pay(id);
    await (await comeBack()).submit('Connect this device');
    await foyer.settle(10 * MINUTE);
    expect(guest.online).toBe(true);
    expect(await foyer.api.items(`/sessions?site=${hotel.slug}`)).toMatchObject([{ method: 'voucher', plan }]);
  });
});

describe('set-up', () => {
  test("a site without keys sells nothing until the chain has some, and a site's own come first", async () => {
    const [hotel, plan] = [await foyer.addHotel(), await foyer.addPlan()];
    const { warnings } = await foyer.api.ok('patch', `/sites/${hotel.slug}/shop`, { payment: 'stripe', plans: [plan] });
    expect(warnings).toEqual([expect.stringContaining('Stripe keys')]);
    expect((await hotel.guest().arrive()).text).not.toContain('Buy Wi-Fi');

    const chain = await stripe.openAccount(foyer);
    await chain.pay(checkoutIn(await (await shopOf(hotel.guest())).submit(PAY)));
    expect(await foyer.api.items(`/sales?site=${hotel.slug}`)).toHaveLength(1);
    await atCheckout();
    expect(chain.checkouts.size).toBe(1);
  });

  test('only an owner sets keys, and they reach no reply, log, audit entry or table in clear', async () => {
    const { hotel, account } = await online();
    const keys = { secretKey: account.secretKey, webhookSecret: account.webhookSecret };
    expect((await (await foyer.apiAs('manager')).put(`/stripe-keys?site=${hotel.slug}`, keys)).status).toBe(403);
    expect((await foyer.api.put('/stripe-keys', { ...keys, secretKey: 'pk_test_1' })).status).toBe(422);
    const everything = JSON.stringify([
      await foyer.api.ok('get', `/stripe-keys?site=${hotel.slug}`),
      await foyer.api.items(`/audit?site=${hotel.slug}`),
      await foyer.get(Database).read.all(sql`select * from preferences`),
      foyer.logged,
    ]);
    for (const secret of Object.values(keys)) expect(everything).not.toContain(secret);
  });

  test("a site can hand its guests to the gateway's own card page", async () => {
    const hotel = await foyer.addHotel();
    await foyer.api.ok('patch', `/sites/${hotel.slug}/shop`, { payment: 'gateway', gatewayPlans: ['Day pass'] });
    const guest = hotel.guest();
    const shop = await shopOf(guest);
    expect(shop.text).toMatch(/Day pass.*€4\.50/);
    // A real gateway knows the device by its connection. The simulator is told.
    expect((await shop.submit(PAY, { mac: guest.mac })).text).toContain('Day pass costs 4.50');
  });
});

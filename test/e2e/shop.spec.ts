import { afterEach, describe, expect, test } from 'vitest';
import { Database, sql } from '#libs/database';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import { useFoyer, type TestFoyer } from '../support/foyer.js';
import type { Guest } from '../support/hotel.js';
import { useInbox } from '../support/smtp.js';
import { checkoutIn, useStripe } from '../support/stripe.js';
import { Visitor, type WebPage } from '../support/visitor.js';

const inbox = useInbox();
const stripe = useStripe();
const foyer: TestFoyer = useFoyer(async () => ({ ...(await inbox.start()), ...(await stripe.start(foyer)) }));
afterEach(() => void (stripe.server.fault = undefined));

const PAY = 'Continue to payment';
const codeOn = (page: WebPage) => page.dom.querySelector('.big-code')?.text;
const shopOf = async (guest: Guest) => (await guest.arrive()).click('Buy Wi-Fi');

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

async function online() {
  const bought = await atCheckout();
  await bought.account.pay(bought.id);
  await (await bought.comeBack()).submit('Connect this device');
  expect(bought.guest.online).toBe(true);
  return { ...bought, sale: (await bought.ledger())[0] };
}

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

describe('fulfilment', () => {
  test.each([
    [['webhook']],
    [['return']],
    [['job']],
    [['webhook', 'return', 'job']],
    [['return', 'webhook', 'webhook', 'return']],
    [['job', 'webhook', 'return']],
    [['all at once']],
  ])('%j makes one sale, one voucher and one mail', async (steps) => {
    const { account, id, comeBack, ledger } = await atCheckout();
    const email = `${id}@example.com`;
    account.sendsEvents = false;
    await account.pay(id, { email });
    const webhook = async () => expect(await account.deliver(account.events[0]!)).toBe(204);
    const ways: Record<string, () => Promise<unknown>> = {
      webhook,
      return: comeBack,
      job: () => foyer.settle(2 * MINUTE),
      'all at once': () => Promise.all([webhook(), comeBack(), foyer.settle(2 * MINUTE), webhook(), comeBack()]),
    };
    for (const step of steps) await ways[step]!();

    const sales = await ledger();
    expect(sales).toHaveLength(1);
    expect((await foyer.api.ok('get', `/sales/${sales[0].id}`)).vouchers).toHaveLength(1);
    await foyer.settle();
    expect(inbox.to(email)).toHaveLength(1);
  });

  test('coming back unpaid gives nothing, and an abandoned order expires and is cleared away', async () => {
    const { comeBack, ledger, orders, session } = await atCheckout();
    const page = await comeBack();
    expect([codeOn(page), page.dom.querySelector('a.button')?.getAttribute('href')]).toEqual([undefined, session.url]);
    await foyer.settle(2 * HOUR);
    expect([await orders(), await ledger()]).toMatchObject([[{ status: 'expired' }], []]);
    await foyer.settle(31 * DAY);
    expect(await orders()).toEqual([]);
  });

  test.each([
    ['succeeded', 'paid', 1],
    ['failed', 'failed', 0],
  ] as const)('a bank debit that %s leaves the order %s', async (outcome, status, sales) => {
    const { account, id, comeBack, ledger, orders } = await atCheckout();
    await account.pay(id, { delayed: true });
    expect((await comeBack()).text).toContain('on its way');
    expect(await ledger()).toEqual([]);
    await account.clear(id, outcome);
    expect([(await orders())[0].status, (await ledger()).length]).toEqual([status, sales]);
  });

  test.each([{ amount_total: 50 }, { currency: 'usd' }])(
    'a payment with %j gives no voucher, and staff are told',
    async (other) => {
      const { account, id, session, comeBack, ledger, orders } = await atCheckout();
      Object.assign(session, other);
      await account.pay(id);
      expect([codeOn(await comeBack()), await ledger()]).toEqual([undefined, []]);
      expect(await orders()).toMatchObject([{ status: 'mismatched', problem: expect.stringContaining('refund it') }]);
    },
  );

  test('the webhook refuses a wrong or stale signature, and believes Stripe rather than the event', async () => {
    const { account, session, ledger } = await atCheckout();
    const object = { ...session, status: 'complete', payment_status: 'paid' } as const;
    const event = { id: 'evt_1', object: 'event', type: 'checkout.session.completed', data: { object } } as const;
    expect(await account.deliver(event, { secret: 'whsec_other' })).toBe(400);
    expect(await account.deliver(event, { at: account.seconds - 3600 })).toBe(400);
    expect(await account.deliver(event)).toBe(204);
    expect(await account.deliver({ ...event, data: { object: { ...object, metadata: {} } } })).toBe(204);
    expect(await ledger()).toEqual([]);
  });

  test('while Stripe is down nobody can start paying, logins go on, and a payment made is not lost', async () => {
    const { account, id, hotel, comeBack, ledger } = await atCheckout();
    stripe.server.fault = 'down';
    await account.pay(id);
    const [refused, waiting, resent] = await Promise.all([
      (await shopOf(hotel.guest())).submit(PAY),
      comeBack(),
      account.deliver(account.events[0]!),
    ]);
    expect([refused.status, resent]).toEqual([503, 503]);
    expect(waiting.text).toContain('do not pay again');
    const { vouchers } = await foyer.api.ok('post', '/sales', {
      site: hotel.slug,
      plan: await foyer.addPlan(),
      tender: 'cash',
    });
    expect((await hotel.guest().logIn('voucher', { code: vouchers[0].code })).status).toBe(303);

    stripe.server.fault = undefined;
    await foyer.restart();
    await foyer.settle(2 * MINUTE);
    expect((await ledger()).map(({ tender }) => tender)).toEqual(['online', 'cash']);
  });
});

describe('refunds', () => {
  test('a refund by staff goes through Stripe once, in their name, and ends the pass', async () => {
    const { account, sale, guest, comeBack, ledger } = await online();
    const entry = await foyer.api.ok('post', `/sales/${sale.id}/refund`, { reason: 'Too slow' });
    expect(entry).toMatchObject({ total: -500, reason: 'Too slow', seller: expect.stringMatching(/^key:/) });
    await foyer.settle(5 * MINUTE);
    expect([account.refunds.length, (await ledger()).length, guest.online]).toEqual([1, 2, false]);
    expect(codeOn(await comeBack())).toBeUndefined();
  });

  test('refunds made at Stripe, in parts and reported twice, are each entered once and end the pass', async () => {
    const { account, session, guest, ledger } = await online();
    await account.refund(session.payment_intent, 200);
    await foyer.settle();
    expect(guest.online).toBe(false);
    await account.refund(session.payment_intent);
    for (const event of account.events.toReversed()) await account.deliver(event);
    expect((await ledger()).map(({ total, quantity }) => [total, quantity])).toEqual([
      [-300, 0],
      [-200, -1],
      [500, 1],
    ]);
  });

  test.each(['down', 'loses-replies'] as const)(
    'a refund while Stripe %s is finished by the job, once',
    async (fault) => {
      const { account, sale, guest, ledger } = await online();
      account.sendsEvents = false;
      stripe.server.fault = fault;
      expect((await foyer.api.post(`/sales/${sale.id}/refund`, { reason: 'Too slow' })).status).toBe(503);
      expect(await ledger()).toHaveLength(1);
      stripe.server.fault = undefined;
      await foyer.settle(2 * MINUTE);
      expect([account.refunds.length, guest.online]).toEqual([1, false]);
      expect(await ledger()).toMatchObject([{ total: -500, reason: 'Too slow' }, { total: 500 }]);
    },
  );

  test('a refund that Stripe refuses changes nothing, now or later', async () => {
    const { account, sale, guest, ledger } = await online();
    stripe.server.fault = 'refuses';
    expect((await foyer.api.post(`/sales/${sale.id}/refund`, { reason: 'Too slow' })).status).toBe(502);
    stripe.server.fault = undefined;
    await foyer.settle(5 * MINUTE);
    expect([account.refunds.length, (await ledger()).length, guest.online]).toEqual([0, 1, true]);
  });

  test('a refund that the bank sends back is shown to staff', async () => {
    const { account, session, orders } = await online();
    await account.failRefund(await account.refund(session.payment_intent));
    for (const event of account.events) await account.deliver(event);
    expect((await orders())[0].problem).toContain('Pay the guest in another way');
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

import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import { signIn } from '../support/staff.js';
import { codeOn, PAY, shopOf, useShop } from '../support/stripe-shop.js';

const { foyer, inbox, stripe, atCheckout, online } = useShop();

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

  test('a job finds a refund of which Stripe sent no word, among many and after a long outage', async () => {
    const { account, session, guest, ledger } = await online();
    await foyer.settle();
    account.sendsEvents = false;
    const refund = await account.refund(session.payment_intent);
    for (let other = 0; other < 150; other++)
      account.refunds.push({ ...refund, id: `re_${other}`, payment_intent: 'pi_of_the_restaurant' });
    stripe.server.fault = 'down';
    await foyer.settle(30 * MINUTE);
    expect(guest.online).toBe(true);
    stripe.server.fault = undefined;
    await foyer.settle();
    expect(guest.online).toBe(false);
    expect(await ledger()).toMatchObject([{ total: -500, reason: 'Refunded at Stripe' }, { total: 500 }]);
  });

  test('staff can fetch a refund of which Stripe sent no word', async () => {
    const { account, session, sale, hotel } = await online();
    account.sendsEvents = false;
    await account.refund(session.payment_intent);
    const page = await (await signIn(foyer, 'desk', [hotel])).get(`/admin/sales/${sale.id}`);
    expect((await (await page.submit('Ask Stripe')).follow()).text).toContain('Refunded at Stripe');
  });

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

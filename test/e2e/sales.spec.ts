import { describe, expect, test } from 'vitest';
import { Database, sql } from '#libs/database';
import { DAY } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();

async function till(site: object = {}, prices: object = { EUR: 500 }) {
  const [hotel, plan] = [await foyer.addHotel({ ...site }), await foyer.addPlan({ prices })];
  const body = (fields: object = {}) => ({ site: hotel.slug, plan, quantity: 1, tender: 'cash', ...fields });
  return {
    hotel,
    plan,
    body,
    sell: (fields?: object) => foyer.api.ok('post', '/sales', body(fields)),
    ledger: () => foyer.api.items(`/sales?site=${hotel.slug}`),
  };
}

describe('selling', () => {
  test('a sale gives a receipt and codes that get guests online, with no shift open', async () => {
    const { hotel, sell } = await till({ slug: 'paris' });
    const sale = await sell({ quantity: 2 });
    expect(sale).toMatchObject({ receiptNumber: 'PARIS-000001', total: 1000, currency: 'EUR', shiftId: null });
    expect(sale.vouchers).toHaveLength(2);
    for (const { code } of sale.vouchers) {
      const guest = hotel.guest();
      await guest.logIn('voucher', { code });
      expect(guest.online).toBe(true);
    }
    const [entry] = await foyer.api.items('/audit?site=paris&action=sale.created');
    expect(JSON.stringify(entry)).toContain('PARIS-000001');
    expect(JSON.stringify(entry)).not.toContain(sale.vouchers[0].code);
  });

  test('receipt numbers have no gaps at each site, among racing and refused sales', async () => {
    const [one, other] = [await till(), await till()];
    const { code } = await makeVoucher(foyer, { plan: one.plan });
    const replies = await Promise.all(
      Array.from({ length: 40 }, (_, index) =>
        foyer.api.post('/sales', index % 2 ? other.body() : one.body(index % 4 ? {} : { code })),
      ),
    );
    expect(replies.filter(({ status }) => status === 422)).toHaveLength(9);
    const counters = async ({ ledger }: typeof one) =>
      (await ledger()).map(({ receiptNumber }) => Number(receiptNumber.slice(-6)));
    const downFrom = (count: number) => Array.from({ length: count }, (_, index) => count - index);
    expect(await counters(one)).toEqual(downFrom(11));
    expect(await counters(other)).toEqual(downFrom(20));
  });

  test('a retry gives the same sale even when the kept reply was lost', async () => {
    const { body, ledger } = await till();
    const send = () => foyer.api.post('/sales', body()).set('Idempotency-Key', 'once');
    const first = await send();
    await foyer.get(Database).write((tx) => tx.run(sql`delete from kept_replies`));
    expect((await send()).body).toEqual(first.body);
    expect(await ledger()).toHaveLength(1);
  });

  test.each([
    ['JPY', 1100, 10, 3300, 300],
    ['EUR', 499, 5.5, 1497, 78],
    ['KWD', 1255, 7.75, 3765, 271],
  ])('a sale in %s shows the tax inside its price', async (currency, price, taxPercent, total, tax) => {
    const { hotel, sell } = await till({ currency }, { [currency]: price });
    await foyer.api.ok('patch', `/sites/${hotel.slug}/receipts`, { taxPercent });
    const sale = await sell({ quantity: 3 });
    expect(sale).toMatchObject({ currency, total, tax, taxPercent });

    await foyer.api.ok('patch', `/sites/${hotel.slug}/receipts`, { taxPercent: 25 });
    const refund = await foyer.api.ok('post', `/sales/${sale.id}/refund`, { reason: 'Left early' });
    expect(refund).toMatchObject({ total: -total, tax: -tax, taxPercent });
  });

  test("a site's own price wins, and a plan without a price can only be given away", async () => {
    const { hotel, plan, sell, body } = await till();
    await foyer.api.ok('patch', `/sites/${hotel.slug}`, { plans: { [plan]: { price: 750 } } });
    expect((await sell()).total).toBe(750);

    const unpriced = await foyer.addPlan({ prices: { USD: 100 } });
    expect((await foyer.api.post('/sales', body({ plan: unpriced }))).body.detail).toContain('no price in EUR');
    expect(await sell({ plan: unpriced, tender: 'complimentary', reason: 'Noisy room' })).toMatchObject({
      total: 0,
      reason: 'Noisy room',
    });
  });

  test.each([
    [{ quantity: 0 }, 'quantity'],
    [{ quantity: 101 }, 'quantity'],
    [{ quantity: 1.5 }, 'quantity'],
    [{ tender: 'cheque' }, 'tender'],
    [{ tender: 'online' }, 'tender'],
    [{ tender: 'complimentary' }, 'reason'],
    [{ tender: 'room' }, 'room'],
    [{ plan: undefined }, 'plan'],
    [{ plan: 'nothing' }, 'plan'],
    [{ site: 'nowhere' }, 'site'],
    [{ total: 1 }, 'total'],
  ])('%j is refused by the name of its field', async (fields, name) => {
    const { body, ledger } = await till();
    const reply = await foyer.api.post('/sales', body(fields));
    expect([reply.status, reply.body.detail]).toEqual([422, expect.stringContaining(name)]);
    expect(await ledger()).toEqual([]);
  });

  test('stock that is unusable until sold works once it is sold by its code', async () => {
    const { hotel, plan, sell } = await till();
    const { id, code } = await makeVoucher(foyer, { plan, usable: 'once-sold' });
    const guest = hotel.guest();
    expect((await guest.logIn('voucher', { code })).status).toBe(422);
    expect(await sell({ plan: undefined, code: code.toLowerCase() })).toMatchObject({
      total: 500,
      vouchers: [{ id, code }],
    });
    expect((await guest.logIn('voucher', { code })).status).toBe(303);
  });
});

describe('refunds and voids', () => {
  test('a refund is an entry of its own, leaves the sale as it was, and takes the guest offline', async () => {
    const { hotel, sell, ledger } = await till();
    const { vouchers, ...sale } = await sell();
    const guest = hotel.guest();
    await guest.logIn('voucher', { code: vouchers[0].code });

    expect((await foyer.api.post(`/sales/${sale.id}/refund`, {})).status).toBe(422);
    const { advice, ...refund } = await foyer.api.ok('post', `/sales/${sale.id}/refund`, { reason: 'Too slow' });
    expect(refund).toMatchObject({ kind: 'refund', reverses: sale.id, total: -500, quantity: -1, reason: 'Too slow' });
    expect(advice).toContain('cash');
    expect(await ledger()).toEqual([refund, sale]);
    await foyer.settle();
    expect(guest.online).toBe(false);
    expect((await guest.logIn('voucher', { code: vouchers[0].code })).status).toBe(422);
    expect((await foyer.api.post(`/sales/${refund.id}/refund`, { reason: 'Again' })).status).toBe(409);
  });

  test.each(['card', 'complimentary'])('of racing refunds and voids of a %s sale, one succeeds', async (tender) => {
    const { sell, ledger } = await till();
    const { id } = await sell({ tender, reason: 'Regular guest' });
    const replies = await Promise.all(
      ['refund', 'void', 'refund', 'void'].map((how) => foyer.api.post(`/sales/${id}/${how}`, { reason: 'Mistake' })),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409]);
    expect(await ledger()).toHaveLength(2);
  });

  test("yesterday's sale can be refunded but not voided", async () => {
    const { sell } = await till();
    const sale = await sell();
    foyer.clock.advance(DAY + DAY / 12);
    expect((await foyer.api.post(`/sales/${sale.id}/void`, { reason: 'Mistake' })).status).toBe(409);
    expect((await foyer.api.ok('post', `/sales/${sale.id}/refund`, { reason: 'Mistake' })).day).not.toBe(sale.day);
  });
});

describe('finding receipts', () => {
  test('staff see their own sites only, a desk cannot refund, and an auditor sees no code', async () => {
    const [own, other] = [await till(), await till()];
    const [mine, theirs] = [await own.sell(), await other.sell()];
    const desk = await foyer.apiAs('desk', [own.hotel]);
    expect((await desk.items('/sales')).map(({ id }) => id)).toEqual([mine.id]);
    expect(await desk.items(`/sales?receipt=${theirs.receiptNumber}`)).toEqual([]);
    expect((await desk.get(`/sales/${theirs.id}`)).status).toBe(403);
    expect((await desk.post('/sales', other.body())).status).toBe(403);
    expect((await desk.post(`/sales/${mine.id}/refund`, { reason: 'No' })).status).toBe(403);
    const seen = await (await foyer.apiAs('auditor')).ok('get', `/sales/${mine.id}`);
    expect(seen.vouchers).toEqual([{ id: mine.vouchers[0].id, status: 'unused' }]);
  });

  test.each(['LYON-2-000002', 'lyon-2-2', ' lyon-2 02 ', '#2', '０００００２'])(
    '"%s" finds its receipt',
    async (typed) => {
      const site = await foyer.api.get('/sites/lyon-2');
      if (site.status === 404) {
        const { sell } = await till({ slug: 'lyon-2' });
        await Promise.all([sell(), sell(), sell()]);
      }
      const found = await foyer.api.items(`/sales?site=lyon-2&receipt=${encodeURIComponent(typed)}`);
      expect(found.map(({ receiptNumber }) => receiptNumber)).toEqual(['LYON-2-000002']);
    },
  );

  test('pages of the ledger neither skip nor repeat an entry', async () => {
    const { hotel, sell, ledger } = await till();
    await Promise.all(Array.from({ length: 5 }, () => sell()));
    const first = await foyer.api.ok('get', `/sales?site=${hotel.slug}&limit=3`);
    const second = await foyer.api.ok('get', `/sales?site=${hotel.slug}&limit=3&cursor=${first.next}`);
    expect([...first.items, ...second.items]).toEqual(await ledger());
    expect((await foyer.api.get('/sales?cursor=nonsense')).status).toBe(422);
  });
});

describe('shifts', () => {
  test('a shift expects its float and its own cash, less cash refunds', async () => {
    const { hotel, sell } = await till();
    const before = await sell();
    const { id } = await foyer.api.ok('post', '/shifts', { site: hotel.slug, openingFloat: 10_000 });
    expect((await foyer.api.post('/shifts', { site: hotel.slug, openingFloat: 0 })).status).toBe(409);
    await sell({ quantity: 3 });
    await sell({ tender: 'card' });
    await foyer.api.ok('post', `/sales/${before.id}/refund`, { reason: 'Unused' });

    const closed = await foyer.api.ok('post', `/shifts/${id}/close`, { counted: 10_950 });
    expect(closed).toMatchObject({
      expected: 11_000,
      counted: 10_950,
      tenders: [
        { tender: 'card', total: 500 },
        { tender: 'cash', entries: 2, total: 1000 },
      ],
    });
    await sell();
    expect((await foyer.api.post(`/shifts/${id}/close`, { counted: 11_000 })).status).toBe(409);
    expect(await foyer.api.ok('get', `/shifts/${id}`)).toEqual(closed);
  });

  test('a sale that races the closing is counted in the shift or left out of it, never half', async () => {
    const { hotel, sell, ledger } = await till();
    const { id } = await foyer.api.ok('post', '/shifts', { site: hotel.slug, openingFloat: 0 });
    await Promise.all([
      sell(),
      sell(),
      sell(),
      foyer.api.ok('post', `/shifts/${id}/close`, { counted: 0 }),
      sell(),
      sell(),
    ]);
    const inShift = (await ledger()).filter(({ shiftId }) => shiftId === id);
    expect((await foyer.api.items(`/shifts?site=${hotel.slug}`))[0].expected).toBe(500 * inShift.length);
  });
});

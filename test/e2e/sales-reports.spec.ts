import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { Actor } from '#libs/authority';
import { Database, everyItem } from '#libs/database';
import { HOUR } from '#libs/runtime';
import { groupings, newSale, Receipts, Refunds, Reports, Sales, type Sale } from '#libs/sales';
import { addDays, dayAt } from '#libs/sites';
import { owner, useFoyer } from '../support/foyer.js';
import { signIn } from '../support/staff.js';

const foyer = useFoyer();

test.each([
  ['the 23-hour day', '2027-03-28', '2027-03-27T23:00:00Z', '2027-03-28T22:00:00Z'],
  ['the 25-hour day', '2027-10-31', '2027-10-30T22:00:00Z', '2027-10-31T23:00:00Z'],
])('%s at a change of the clocks holds just its own sales', async (_, day, start, end) => {
  const [hotel, plan] = [await foyer.addHotel(), await foyer.addPlan()];
  const times = [Date.parse(start) - 60_000, Date.parse(start), Date.parse(end) - 60_000, Date.parse(end)];
  const today = [];
  for (const time of times) {
    foyer.clock.set(time);
    await foyer.api.ok('post', '/sales', { site: hotel.slug, plan, tender: 'cash' });
    today.push((await foyer.get(Reports).today(owner, hotel.id))[0]?.total);
  }
  const rows = await foyer.api.items(`/reports/sales?site=${hotel.slug}&from=2027-01-01&to=2027-12-31`);
  expect(rows.map(({ group, total }) => [group, total])).toEqual([
    [addDays(day, -1), 500],
    [day, 1000],
    [addDays(day, 1), 500],
  ]);
  expect(today).toEqual([500, 500, 1000, 500]);
  expect(await foyer.api.items(`/sales?site=${hotel.slug}&from=${day}&to=${day}`)).toHaveLength(2);
});

test("the chain's today is each site's own, and a manager's covers only their sites", async () => {
  const plan = await foyer.addPlan({ prices: { NZD: 700, USD: 300 } });
  const auckland = await foyer.addHotel({ timeZone: 'Pacific/Auckland', currency: 'NZD' });
  const honolulu = await foyer.addHotel({ timeZone: 'Pacific/Honolulu', currency: 'USD' });
  foyer.clock.set('2028-06-01T11:30:00Z');
  for (const { slug } of [auckland, honolulu])
    await foyer.api.ok('post', '/sales', { site: slug, plan, tender: 'card' });
  expect(await foyer.get(Reports).today(owner)).toMatchObject([
    { currency: 'NZD', total: 700 },
    { currency: 'USD', total: 300 },
  ]);
  foyer.clock.advance(HOUR);
  expect(await foyer.get(Reports).today(owner)).toMatchObject([{ currency: 'USD', total: 300 }]);

  const manager = await foyer.apiAs('manager', [auckland]);
  const period = 'from=2028-05-01&to=2028-06-30';
  expect(await manager.items(`/reports/sales?${period}`)).toMatchObject([{ currency: 'NZD', total: 700 }]);
  expect((await manager.get(`/reports/sales?${period}&site=${honolulu.slug}`)).status).toBe(403);
});

test.each([
  'from=2027-02-01&to=2027-01-01',
  'from=2020-01-01&to=2027-01-01',
  'from=2027-02-30&to=2027-03-01',
  'from=9999-12-31&to=9999-12-31',
])('a report for %s is refused', async (period) =>
  expect((await foyer.api.get(`/reports/sales?${period}`)).status).toBe(422),
);

test('every report equals the sum of its receipts, in each currency', async () => {
  const plans = [
    await foyer.addPlan({ prices: { EUR: 499, JPY: 777, KWD: 1255 } }),
    await foyer.addPlan({ prices: { EUR: 1, JPY: 12_345, KWD: 9 } }),
  ];
  const slugs = new Map<string, string>();
  for (const [timeZone, currency, taxPercent] of [
    ['Europe/Paris', 'EUR', 20],
    ['America/St_Johns', 'EUR', 5.5],
    ['Pacific/Kiritimati', 'JPY', 10],
    ['Pacific/Pago_Pago', 'KWD', 7.75],
  ] as const) {
    const { id, slug } = await foyer.addHotel({ timeZone, currency });
    await foyer.api.ok('patch', `/sites/${slug}/receipts`, { taxPercent });
    slugs.set(id, slug);
  }
  const groupOf = (by: (typeof groupings)[number], entry: Sale) =>
    by === 'site' ? slugs.get(entry.siteId) : by === 'plan' ? entry.plan.slug : entry[by];
  const step = fc.record({
    sale: fc.record({
      site: fc.constantFrom(...slugs.values()),
      plan: fc.constantFrom(...plans),
      quantity: fc.integer({ min: 1, max: 4 }),
      tender: fc.constantFrom('cash', 'card', 'complimentary'),
      reason: fc.constant('Sample'),
    }),
    seller: fc.constantFrom(Actor.system('early'), Actor.system('late')),
    hours: fc.integer({ min: 0, max: 60 }),
    percentsRefunded: fc.array(fc.oneof(fc.constant(100), fc.integer({ min: 1, max: 99 })), { maxLength: 3 }),
  });
  foyer.clock.set('2029-03-01T00:00:00Z');

  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 10 }), async (steps) => {
      const from = dayAt({ timeZone: 'utc' }, foyer.clock.now());
      for (const { sale: input, seller, hours, percentsRefunded } of steps) {
        const sale = await foyer.get(Sales).sell(seller, newSale.parse(input));
        foyer.clock.advance(hours * HOUR);
        let [total, tax] = [sale.total, sale.tax];
        for (const percent of percentsRefunded) {
          const inAll = Math.ceil((sale.total * percent) / 100);
          const entry = await foyer
            .get(Database)
            .write((tx) => foyer.get(Refunds).record(tx, owner, sale, { kind: 'refund', reason: 'Sample' }, inAll));
          [total, tax] = [total + (entry?.total ?? 0), tax + (entry?.tax ?? 0)];
        }
        if (percentsRefunded.includes(100)) expect([total, tax]).toEqual([0, 0]);
      }

      const period = { from, to: dayAt({ timeZone: 'utc' }, foyer.clock.now()) };
      for (const site of [undefined, steps[0]!.sale.site]) {
        const entries = [];
        for await (const entry of everyItem((page) => foyer.get(Receipts).list(owner, { ...period, site }, page)))
          entries.push(entry);
        for (const by of groupings) {
          const sums: Record<string, number[]> = {};
          for (const entry of entries) {
            const [count, quantity, total, tax] = sums[`${entry.currency} ${groupOf(by, entry)}`] ?? [0, 0, 0, 0];
            sums[`${entry.currency} ${groupOf(by, entry)}`] = [
              count! + 1,
              quantity! + entry.quantity,
              total! + entry.total,
              tax! + entry.tax,
            ];
          }
          const rows = [];
          for await (const row of everyItem(foyer.get(Reports).rows(owner, { ...period, site, by }), 2)) rows.push(row);
          expect(rows).toHaveLength(Object.keys(sums).length);
          const totals = await foyer.get(Reports).totals(owner, { ...period, site, by });
          const takenIn = (code: string) =>
            entries.reduce((sum, { currency, total }) => sum + (currency === code ? total : 0), 0);
          expect(totals.map(({ currency, total }) => [currency, total])).toEqual(
            [...new Set(entries.map(({ currency }) => currency))].sort().map((code) => [code, takenIn(code)]),
          );
          const reported = rows.map((row) => [
            `${row.currency} ${row.group}`,
            [row.sales + row.reversals, row.quantity, row.total, row.tax],
          ]);
          expect(Object.fromEntries(reported)).toEqual(sums);
        }
      }
    }),
    { seed: 60, numRuns: 12 },
  );
});

describe('a chain with more sites and sellers than a page holds', () => {
  const period = 'from=2033-01-01&to=2033-01-31';
  const slugs = Array.from({ length: 120 }, (_, index) => `inn-${String(index).padStart(3, '0')}`);
  // JavaScript would sort these two the other way round.
  const sellers = [...slugs.slice(0, -2), 'Ｚ', '😀'].map((name) => Actor.system(name));

  beforeAll(async () => {
    const plan = await foyer.addPlan();
    const gateway = { url: 'https://127.0.0.1:1', apiPassword: 'a sample' };
    const fields = { timeZone: 'UTC', currency: 'EUR', gateway, methods: { voucher: {} } };
    foyer.clock.set('2033-01-10T12:00:00Z');
    for (const [index, site] of slugs.entries()) {
      await foyer.api.ok('post', '/sites', { slug: site, name: site, ...fields });
      const tender = index === 0 || index === 119 ? 'card' : 'cash';
      await foyer.get(Sales).sell(sellers[index]!, newSale.parse({ site, plan, tender }));
    }
    await foyer.api.ok('post', `/sites/${slugs[60]}/archive`);
  });

  test.each([
    ['site', slugs],
    ['seller', sellers.map(({ label }) => label)],
  ])('lists each %s once over its pages, under the totals of all, and whole as CSV', async (by, groups) => {
    const staff = await signIn(foyer, 'owner');
    let page = await staff.get(`/admin/reports?by=${by}&${period}`);
    const csv = (await page.click('Export CSV')).html.trim().split('\r\n').slice(1);
    expect(csv.map((line) => line.split(',')[0])).toEqual(groups);

    const listed = [];
    for (let number = 1; number <= 3; number++) {
      expect(page.text).toMatch(/Revenue in EUR €600\.00/);
      expect(page.text).toContain(`by ${by}, on this page`);
      listed.push(...page.dom.querySelectorAll('tbody td.nowrap').map((cell) => cell.text.trim()));
      if (number < 3) page = await page.click('Next page');
    }
    expect(listed).toEqual(groups);

    const sparse = await foyer.api.ok('get', `/reports/sales?by=${by}&tender=card&${period}`);
    expect(sparse).toMatchObject({ items: [{ group: groups[0] }, { group: groups[119] }], next: null });
    expect((await foyer.api.get(`/reports/sales?by=${by}&cursor=7&${period}`)).status).toBe(422);
  });

  test("finds one seller's sites", async () => {
    const rows = await foyer.api.items(`/reports/sales?by=site&seller=system:inn-110&${period}`);
    expect(rows).toMatchObject([{ group: 'inn-110', total: 500 }]);
  });
});

import { expect, test } from 'vitest';
import { useFoyer } from '../support/foyer.js';
import { signIn } from '../support/staff.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
let plans = 0;

async function frontDesk(currency = 'EUR', price = 500) {
  const hotel = await foyer.addHotel({ currency });
  const tile = `Tile <b>${++plans}</b> ☕`;
  const plan = await foyer.addPlan({ name: tile, prices: { [currency]: price } });
  const manager = await signIn(foyer, 'manager', [hotel]);
  return {
    hotel,
    plan,
    tile,
    manager,
    sell: async (fields = {}) => (await (await manager.get('/admin/desk')).submit(tile, fields)).follow(),
    ledger: () => foyer.api.items(`/sales?site=${hotel.slug}`),
  };
}

test('a double click makes one sale, of a plan or of a pre-printed voucher', async () => {
  const { manager, plan, tile, ledger } = await frontDesk();
  const { code } = await makeVoucher(foyer, { plan, usable: 'once-sold' });
  const desk = await manager.get('/admin/desk');
  for (const click of [() => desk.submit(tile), () => desk.submit('Sell this voucher', { code })]) {
    const [first, ...repeats] = await Promise.all([click(), click(), click()]);
    expect(first!.location).toMatch(/\/slip$/);
    for (const repeat of [...repeats, await click()]) expect(repeat.location).toBe(first!.location);
  }
  expect(await ledger()).toHaveLength(2);
});

test.each([
  ['JPY', 1100, ['¥2,200', 'VAT 10% ¥200']],
  ['EUR', 550, ['€11.00', 'VAT 10% €1.00']],
  ['KWD', 1375, ['KWD 2.750', 'VAT 10% KWD 0.250']],
])('a receipt in %s shows its total, its tax and who issued it', async (currency, price, figures) => {
  const { hotel, manager, sell, tile } = await frontDesk(currency, price);
  const details = {
    taxPercent: '10,0',
    taxName: 'VAT',
    company: 'Sample & Co',
    address: '1 Sample Street\r\nSampleton',
  };
  await (await manager.get(`/admin/sites/${hotel.slug}/receipts`)).submit('Save', details);
  const slip = await sell({ quantity: '2' });
  const receipt = slip.dom
    .querySelectorAll('.receipt :is(p, dt, dd)')
    .map(({ text }) => text.replace(/\s/g, ' '))
    .join(' ');
  for (const words of [...figures, 'Sample & Co 1 Sample Street Sampleton', tile]) expect(receipt).toContain(words);
  expect(slip.dom.querySelectorAll('.slip-code')).toHaveLength(2);
});

test('a complimentary sale without a reason comes back with what was typed', async () => {
  const { sell, ledger } = await frontDesk();
  const refused = await sell({ tender: 'complimentary', note: 'For the band' });
  expect([refused.status, refused.alert]).toEqual([422, expect.stringContaining('Say why')]);
  expect(refused.dom.querySelector('#sale [name=note]')?.getAttribute('value')).toBe('For the band');
  expect(await ledger()).toEqual([]);
});

test('an auditor gets the receipt without the code, and a reprint by the desk is audited', async () => {
  const { hotel, sell } = await frontDesk();
  const slip = await sell();
  const seen = await (await signIn(foyer, 'auditor')).get(slip.url);
  expect(seen.text).toContain('-000001');
  expect(seen.html).not.toContain(slip.dom.querySelector('.slip-code')!.text);
  expect(await foyer.api.items(`/audit?site=${hotel.slug}&action=voucher.codes-printed`)).toHaveLength(1);
});

test('the report and both exports agree with the receipts, and a note cannot run as a formula', async () => {
  const { manager, sell } = await frontDesk('KWD', 1250);
  await sell({ quantity: '3', note: '=1+1' });
  const details = await (await sell({ tender: 'card' })).click('Details');
  expect((await (await details.submit('Void the sale', { reason: 'Wrong plan' })).follow()).text).toContain(
    'card terminal',
  );

  const report = await manager.get('/admin/reports?by=tender');
  expect(report.text).toMatch(/Revenue in KWD KWD\s3\.750/);
  expect((await report.click('Export CSV')).html.trim().split('\r\n').slice(1)).toEqual([
    'card,KWD,1,1,0,1.250,0.000,0.000',
    'cash,KWD,1,0,3,0.000,0.000,3.750',
  ]);
  const { html: csv } = await (await manager.get('/admin/sales')).click('Export CSV');
  expect(csv).toContain(',-1.250,');
  expect(csv).toContain("'=1+1");
  expect((await manager.get('/admin/reports?from=2030-01-02&to=2030-01-01')).alert).toContain('before the first');
});

test('an owner opens a shop from the pages, and is told what is still missing', async () => {
  const { hotel, plan } = await frontDesk();
  const owner = await signIn(foyer);
  const settings = await owner.get(`/admin/sites/${hotel.slug}/shop`);
  expect((await settings.submit('Save', { payment: 'stripe' })).alert).toContain('at least one plan');
  const saved = await (await settings.submit('Save', { payment: 'stripe', plans: plan })).follow();
  expect(saved.text).toContain('has Stripe keys');
  expect(saved.text).toContain('FOYER_SMTP_URL');

  const form = await saved.click("This site's keys");
  const keys = await (
    await form.submit('Save the keys', { secretKey: ' sk_test_sample ', webhookSecret: 'whsec_sample' })
  ).follow();
  expect(keys.text).toContain('Test keys are set');
  expect(keys.html).not.toContain('sk_test_sample');
  expect((await hotel.guest().arrive()).text).toContain('Buy Wi-Fi');
  await keys.submit('Remove the keys');
  expect((await hotel.guest().arrive()).text).not.toContain('Buy Wi-Fi');
});

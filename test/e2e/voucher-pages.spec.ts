import { describe, expect, it } from 'vitest';
import { useFoyer } from '../support/foyer.js';
import { useInbox } from '../support/smtp.js';
import { signIn } from '../support/staff.js';
import { makeBatch, makeVoucher } from '../support/vouchers.js';

const inbox = useInbox();
const foyer = useFoyer(inbox.start);
const CODE = /\b[2-9A-Z]{5}-[2-9A-Z]{5}\b/g;

describe('a manager', () => {
  it('makes a batch, watches it being made, and prints it', async () => {
    const [hotel, plan] = [await foyer.addHotel({ timeZone: 'Asia/Tokyo' }), await foyer.addPlan()];
    const manager = await signIn(foyer, 'manager', [hotel]);
    const form = await (await manager.get('/admin/vouchers')).click('New vouchers');
    const fields = { name: '<b>Lobby</b> / "stock" 😀', plan, count: '12', redeemBy: '2099-03-01' };
    const refused = await form.submit('Make vouchers', { ...fields, length: '6', format: 'digits' });
    expect([refused.status, refused.alert]).toEqual([422, expect.stringContaining('could be guessed')]);

    const making = await (await form.submit('Make vouchers', fields)).follow();
    expect([making.text, making.headers.get('refresh')]).toEqual([expect.stringContaining('0 of 12'), '2']);
    await foyer.settle();
    const batch = await manager.get(making.url);
    expect(batch.dom.querySelector('h1')!.text).toBe(fields.name);
    expect(batch.text).toContain('1 Mar 2099, 23:59 (Asia/Tokyo)');
    expect(batch.text).not.toMatch(CODE);

    const codes = (await batch.click('Show codes')).text.match(CODE)!;
    const sheets = await batch.submit('Print');
    expect(sheets.dom.querySelectorAll('.sheet').map(({ structuredText }) => structuredText.match(CODE))).toEqual([
      codes.slice(0, 10),
      codes.slice(10),
    ]);
    expect((await batch.click('Export CSV')).html.match(CODE)).toEqual(codes);
    expect((await batch.submit('PDF', { to: '1' })).html).toMatch(/^%PDF/);
  });

  it('makes a word for an event, which guests can use at once', async () => {
    const [hotel, plan] = [await foyer.addHotel(), await foyer.addPlan()];
    const form = await (await signIn(foyer, 'manager', [hotel])).get('/admin/batches/new?format=word');
    const fields = { name: 'Congress', plan, word: 'short', devices: '300', redeemBy: '2099-03-01' };
    const again = await form.submit('Make the word', fields);
    expect(again.alert).toMatch(/at least 8/);
    await again.submit('Make the word', { word: 'Blue Heron 41' });
    expect((await hotel.guest().logIn('voucher', { code: 'blueheron41' })).status).toBe(303);
  });

  it('renames a batch without disturbing its exact times, then revokes it', async () => {
    const hotel = await foyer.addHotel();
    const redeemBy = '2099-01-01T12:34:00.000Z';
    const { id } = await makeBatch(foyer, { sites: [hotel.slug], redeemBy });
    const page = await (await signIn(foyer, 'manager', [hotel])).get(`/admin/batches/${id}`);
    await page.submit('Save', { name: 'Renamed' });
    expect(await foyer.api.ok('get', `/voucher-batches/${id}`)).toMatchObject({ name: 'Renamed', redeemBy });
    expect((await page.submit('Revoke the batch')).status).toBe(422);
    expect((await (await page.submit('Revoke the batch', { reason: 'Stolen' })).follow()).text).toMatch(
      /Revoked on.*Stolen/,
    );
  });
});

describe('the desk', () => {
  it('finds a sold voucher by code, note or receipt, reads its story, extends it and frees its device', async () => {
    const [hotel, plan] = [await foyer.addHotel(), await foyer.addPlan()];
    const sale = await foyer.api.ok('post', '/sales', { site: hotel.slug, plan, tender: 'cash', note: 'Sample guest' });
    const [{ id, code }] = sale.vouchers;
    const guest = hotel.guest();
    await guest.logIn('voucher', { code });
    const desk = await signIn(foyer, 'desk', [hotel]);
    const list = await desk.get('/admin/vouchers');
    for (const text of [code.toLowerCase(), 'sample g', sale.receiptNumber])
      expect((await list.submit('Find', { text })).location).toBe(`/admin/vouchers/${id}`);
    expect((await list.submit('Find', { text: 'nothing' })).text).toContain('No voucher found');

    const story = await desk.get(`/admin/vouchers/${id}`);
    for (const fact of [sale.receiptNumber, 'by key:owner', guest.mac, 'Still online'])
      expect(story.text).toContain(fact);
    expect(story.text).not.toMatch(new RegExp(`${code}|Revoke`));
    expect((await story.click('Show the code')).text).toContain(code);
    expect((await story.submit('Print')).dom.querySelector('.paper-80mm .slip-code')!.text).toBe(code);

    expect((await story.submit('Extend')).alert).toMatch(/how much time/);
    await story.submit('Extend', { amount: '2' });
    const { startedAt, endsAt } = await foyer.api.ok('get', `/vouchers/${id}`);
    expect(Date.parse(endsAt) - Date.parse(startedAt)).toBe(3 * 3_600_000);
    await story.submit('Free its place');
    await foyer.settle();
    expect(guest.online).toBe(false);
  });

  it('mails a voucher, with its code and a link to the form', async () => {
    const hotel = await foyer.addHotel({ name: 'Sample <Hotel>' });
    const { id, code } = await makeVoucher(foyer, { sites: [hotel.slug] });
    const story = await (await signIn(foyer, 'desk', [hotel])).get(`/admin/vouchers/${id}`);
    expect((await story.submit('Send the code', { email: 'nobody' })).status).toBe(422);
    await story.submit('Send the code', { email: ' Guest@Example.com' });
    await foyer.settle();
    expect(inbox.last('guest@example.com')).toMatchObject({
      subject: 'Your Wi-Fi code for Sample <Hotel>',
      html: expect.stringContaining(code),
      link: `${foyer.url}/login/${hotel.slug}?code=${code}`,
    });

    const mail = () => foyer.api.post(`/vouchers/${id}/mail`, { email: 'guest@example.com' });
    for (let sent = 1; sent < 20; sent++) await mail().expect(202);
    await mail().expect(429);
    await foyer.api.ok('post', `/vouchers/${id}/revoke`, { reason: 'Lost' });
    await mail().expect(409);
  });
});

it('an auditor reads batches and vouchers, but no code', async () => {
  const { id, vouchers } = await makeBatch(foyer);
  const auditor = await signIn(foyer, 'auditor');
  for (const path of [`batches/${id}?codes=on`, `batches/${id}/export`, `vouchers/${vouchers[0]!.id}`]) {
    const page = await auditor.get(`/admin/${path}`);
    expect([page.status, page.html.includes(vouchers[0]!.code)]).toEqual([200, false]);
  }
  expect((await auditor.get(`/admin/vouchers/${vouchers[0]!.id}?code=on`)).status).toBe(403);
});

describe('without a mail server', () => {
  const plain = useFoyer();

  it("a voucher's page says why it offers no mail", async () => {
    await plain.addHotel();
    const { id } = await makeVoucher(plain);
    const { text } = await (await signIn(plain)).get(`/admin/vouchers/${id}`);
    expect(text).toContain('FOYER_SMTP_URL is not set');
    expect(text).not.toContain('Send the code');
  });
});

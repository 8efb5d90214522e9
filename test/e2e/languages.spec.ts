import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Language, languageCodes } from '#libs/languages';
import { useFoyer } from '../support/foyer.js';
import type { Hotel } from '../support/hotel.js';
import { readPdf } from '../support/pdf.js';
import { roomHotel } from '../support/room-hotel.js';
import { useInbox } from '../support/smtp.js';
import { signIn } from '../support/staff.js';
import type { WebPage } from '../support/visitor.js';
import { makeBatch, makeVoucher } from '../support/vouchers.js';

const inbox = useInbox();
const foyer = useFoyer(inbox.start);

const VOUCHER_FORM = 'input[name=method][value=voucher]';
const languageOf = (page: WebPage) => page.dom.querySelector('html')!.getAttribute('lang');

function speaking(hotel: Hotel, accepted: string) {
  const guest = hotel.guest();
  guest.headers['accept-language'] = accepted;
  return guest;
}

describe('the choice of language', () => {
  it("is the guest's pick, then the browser's list, then the PMS's record, then the site's", async () => {
    const { hotel, pms } = await roomHotel(foyer, ['free']);
    await foyer.api.ok('patch', `/sites/${hotel.slug}`, { language: 'it' });
    let rooms = 0;
    async function statusFor(accepted: string, recorded: string, pick = {}) {
      const room = String(++rooms);
      pms.checkIn({ room, name: 'Weber', language: recorded });
      const reply = await speaking(hotel, accepted).logIn('room', { room, surname: 'Weber', ...pick });
      return (await reply.follow()).dom.querySelector('h1')!.text;
    }
    expect(await statusFor('nl,es;q=0.3,fr;q=0.8', 'GE', { lang: 'ja' })).toBe('接続しました');
    expect(await statusFor('nl,es;q=0.3,fr;q=0.8', 'GE')).toBe('Vous êtes en ligne');
    expect(await statusFor('nl', 'GE')).toBe('Sie sind online');
    expect(await statusFor('nl', 'SV')).toBe('È online');
  });

  it('keeps a pick from the form to the logout, without cookies', async () => {
    const [hotel, { code }] = [await foyer.addHotel(), await makeVoucher(foyer)];
    const guest = speaking(hotel, 'fr');
    const picked = await (await (await guest.arrive()).click('Español')).click('Deutsch');
    const form = await (await picked.click('Bedingungen lesen')).click('Zurück zur Anmeldung');
    const refused = await form.submit(VOUCHER_FORM, { code: 'NOSUCHCODE' });
    expect(refused.alert).toContain('Diesen Code kennen wir nicht');
    const status = await (await refused.submit(VOUCHER_FORM, { code })).follow();
    expect([status.text, guest.online]).toEqual([expect.stringContaining('Sie sind online'), true]);
    const back = await (await status.click('Mein WLAN verwalten')).click('Fertig');
    expect((await (await back.submit('Abmelden')).follow()).text).toContain('Dieses Gerät ist abgemeldet');
  });

  it('keeps a pick through the choice of a room plan', async () => {
    const { hotel } = await roomHotel(foyer, ['free', 'fast']);
    const plans = await speaking(hotel, 'fr').logIn('room', { room: '214', surname: 'Smith', lang: 'es' });
    expect(languageOf(await (await plans.submit('Confirmar y conectar')).follow())).toBe('es');
  });

  it('holds on a page that is not found', async () => {
    const guest = speaking(await foyer.addHotel(), 'ko');
    expect(languageOf(await guest.get('/login/nowhere'))).toBe('ko');
    expect(languageOf(await guest.get('/login/nowhere?lang=pt'))).toBe('pt');
  });
});

it('the form with all five methods, a welcome and a refusal is within 10 KB in each language', async () => {
  const plan = await foyer.addPlan({ prices: {} });
  const methods = { voucher: {}, member: {}, radius: {}, room: { plans: [plan] }, free: { plan } };
  const welcome = Object.fromEntries(
    languageCodes.map((code) => [code, Language.of(code).say('terms.standard').slice(0, 400)]),
  );
  const hotel = await foyer.addHotel({ methods, look: { welcome } });
  for (const code of languageCodes) {
    const page = await speaking(hotel, code).logIn('voucher', { code: 'NOSUCHCODE' });
    expect([languageOf(page), page.dom.querySelectorAll('[name=method]').length]).toEqual([code, 5]);
    expect(page.dom.querySelector('html')!.getAttribute('dir')).toBe(code === 'ar' ? 'rtl' : 'ltr');
    expect(page.alert).toBe(Language.of(code).say('refusal.wrong-code'));
    expect(gzipSync(page.bytes).length, code).toBeLessThan(10_000);
  }
});

it.each([
  ['en-GB', '€9.00'],
  ['de', '9,00 €'],
  ['pt-BR', '€ 9,00'],
  ['pt-PT', '9,00 €'],
])('a browser that asks for %s sees a price of %s', async (accepted, price) => {
  const { hotel } = await roomHotel(foyer, ['free', 'fast']);
  expect((await speaking(hotel, accepted).logIn('room', { room: '214', surname: 'Smith' })).text).toContain(price);
});

it("a brand's texts and a plan's name, typed into the admin forms, reach guests of that language", async () => {
  await foyer.api.ok('post', '/brands', { slug: 'sample', name: 'Sample' });
  const [hotel, plan] = [await foyer.addHotel({ brand: 'sample' }), await foyer.addPlan({ devices: 2 })];
  const staff = await signIn(foyer);
  const texts = { 'welcome.en': 'Welcome in', 'welcome.ja': 'ようこそ', 'terms.en': 'Be kind', 'terms.ja': '館内規則' };
  expect((await (await staff.get('/admin/brands/sample')).submit('Save the brand', texts)).status).toBe(303);
  const planForm = await staff.get(`/admin/plans/${plan}/edit`);
  expect((await planForm.submit('Save the plan', { 'names.ja': '一時間プラン' })).status).toBe(303);
  const { code } = await makeVoucher(foyer, { plan });

  for (const [language, welcome, terms, name] of [
    ['ja', 'ようこそ', '館内規則', '一時間プラン'],
    ['ko', 'Welcome in', 'Be kind', 'One hour'],
  ] as const) {
    const form = await speaking(hotel, language).arrive();
    expect(form.text).toContain(welcome);
    expect((await form.click(Language.of(language).say('terms.link'))).text).toContain(terms);
    expect((await (await form.submit(VOUCHER_FORM, { code })).follow()).text).toContain(name);
  }
});

describe('slips', () => {
  it("are printed from the browser in the site's language, or the one chosen", async () => {
    const hotel = await foyer.addHotel({ language: 'fr' });
    const plan = await foyer.addPlan({ devices: 2, names: { fr: 'Une heure' } });
    const { vouchers } = await makeBatch(foyer, { plan, sites: [hotel.slug] });
    const staff = await signIn(foyer);
    async function slip(fields: Record<string, string>) {
      const page = await staff.get(`/admin/vouchers/${vouchers[0]!.id}`);
      return (await (await page.submit('select[name=language]', fields)).follow()).dom.querySelector('.slip')!;
    }
    expect((await slip({})).text).toMatch(/Une heure\s+1\sheure · 2 appareils\s+Votre code Wi-Fi/);
    const arabic = await slip({ language: 'ar' });
    expect([arabic.getAttribute('dir'), arabic.text]).toEqual(['rtl', expect.stringContaining('جهازان')]);
  });

  it.each(['pt', 'ja', 'zh', 'ko', 'ar'])('in a PDF have every letter of %s', async (code) => {
    const hotel = await foyer.addHotel();
    const dates = { validFrom: '2020-01-01T00:00:00Z', redeemBy: '2099-01-01T00:00:00Z' };
    const { id, vouchers } = await makeBatch(foyer, { sites: [hotel.slug], ...dates });
    const { body } = await foyer.api.get(`/voucher-batches/${id}/pdf?paper=80mm&language=${code}`).expect(200);
    const { text } = (await readPdf(body))[0]!;
    expect(text).toContain(vouchers[0]!.code);
    expect(text).not.toContain('\uFFFD');
    // A PDF holds Arabic in the order in which it is drawn, so letters are compared and not words.
    const letters = Language.of(code).say('voucher.slip.how').match(/\p{L}/gu)!;
    expect(text.normalize('NFKC').match(/\p{L}/gu)).toEqual(expect.arrayContaining(letters));
  });
});

describe('mail', () => {
  it('brings a voucher in the language that staff chose', async () => {
    const hotel = await foyer.addHotel({ name: 'Sample Harbour' });
    const { id, code } = await makeVoucher(foyer, { sites: [hotel.slug] });
    const page = await (await signIn(foyer)).get(`/admin/vouchers/${id}`);
    await page.submit('Send the code', { email: 'gast@example.com', language: 'de' });
    await foyer.settle();
    expect(inbox.last('gast@example.com')).toMatchObject({
      subject: 'Ihr WLAN-Code für Sample Harbour',
      text: expect.stringContaining(code),
      html: expect.stringContaining('Online gehen'),
    });
  });

  it("comes to a new member in the guest's language, and its link opens in it", async () => {
    await foyer.api.ok('put', '/sign-up', { allowed: true, plan: await foyer.addPlan() });
    const hotel = await foyer.addHotel();
    const form = await (await speaking(hotel, 'ar').arrive()).click('الانضمام إلى العضوية');
    await form.submit('إرسال الرمز', { email: 'dayf@example.com' });
    await foyer.settle();
    const { subject, html, link } = inbox.last('dayf@example.com');
    expect(subject).toContain('رمز انضمامك');
    expect(html).toContain('<html lang="ar" dir="rtl">');
    expect(languageOf(await speaking(hotel, 'en').get(link))).toBe('ar');
  });
});

import { once } from 'node:events';
import sharp from 'sharp';
import { describe, expect, it, vi } from 'vitest';
import { printOrder, Printouts } from '#libs/printing';
import { owner, useFoyer } from '../support/foyer.js';
import { DOTS_PER_MM, readPdf, renderPdf, scanQr } from '../support/pdf.js';
import { Visitor } from '../support/visitor.js';
import { makeBatch } from '../support/vouchers.js';

const foyer = useFoyer();
const pdfOf = async (path: string): Promise<Buffer> =>
  (await foyer.api.get(path).expect(200).expect('content-type', 'application/pdf')).body;

/** The middle of the sheet's left half, one card high. */
async function thirdRowCard(pdf: Buffer) {
  const picture = sharp(await renderPdf(pdf));
  const { width, height } = await picture.metadata();
  const area = { left: 0, top: (height >> 1) - 26 * DOTS_PER_MM, width: width >> 1, height: 52 * DOTS_PER_MM };
  return picture.extract(area).toBuffer();
}

describe('a printed QR code', () => {
  async function scanSlip({ keepsCookies }: { keepsCookies: boolean }) {
    const hotel = await foyer.addHotel();
    const { id, vouchers } = await makeBatch(foyer, { sites: [hotel.slug] });
    const link = (await scanQr(await renderPdf(await pdfOf(`/voucher-batches/${id}/pdf?paper=80mm`))))!;
    const phone = hotel.gateway.connect();
    const browser = new Visitor(foyer.url, { keepsCookies });
    const detour = await browser.get(link);
    expect(detour.location).toBe(hotel.gateway.loginUrl);
    const form = await detour.follow();
    const filledIn = form.dom.querySelector('input[name=code]')!.getAttribute('value') ?? '';
    return { code: vouchers[0]!.code, phone, browser, form, filledIn };
  }

  it('leads by way of the gateway to the form with the voucher filled in, and one tap admits the guest', async () => {
    const { code, phone, browser, form, filledIn } = await scanSlip({ keepsCookies: true });
    expect(new URL(form.url).search).toBe(`?sid=${phone.sid()}`);
    expect([filledIn, phone.online]).toEqual([code, false]);

    expect((await form.submit('input[name=code]')).status).toBe(303);
    expect(phone.online).toBe(true);
    expect([...browser.cookies]).toEqual([]);
  });

  it('leads a browser without cookies to the empty form, where the code can be typed', async () => {
    const { code, phone, form, filledIn } = await scanSlip({ keepsCookies: false });
    expect(filledIn).toBe('');
    await form.submit('input[name=code]', { code });
    expect(phone.online).toBe(true);
  });
});

describe('a PDF', () => {
  it("has ten unused vouchers a sheet, in the brand's look, each with a QR code that fills in the form", async () => {
    await foyer.api.ok('post', '/brands', { slug: 'printed', name: 'Printed', colour: '#0000ff' });
    const logo = sharp({ create: { width: 300, height: 100, channels: 3, background: '#ff0000' } });
    await foyer.api
      .put('/brands/printed/pictures/logo')
      .type('image/png')
      .send(await logo.png().toBuffer());
    const hotel = await foyer.addHotel({ brand: 'printed' });
    const { id, vouchers } = await makeBatch(foyer, { count: 13, sites: [hotel.slug], name: 'a/b "c" 😀' });
    await hotel.guest().postLogin('voucher', { code: vouchers[12]!.code });

    const pdf = await pdfOf(`/voucher-batches/${id}/pdf`);
    const pages = await readPdf(pdf);
    expect(pages.map(({ text }) => vouchers.filter(({ code }) => text.includes(code)).length)).toEqual([10, 2]);
    expect([pages[0]!.width, pages[0]!.height].map(Math.round)).toEqual([595, 842]);

    const card = await thirdRowCard(pdf);
    const pixels = await sharp(card).raw().toBuffer();
    for (const colour of ['ff0000', '0000ff']) expect(pixels.includes(colour.repeat(100), 0, 'hex')).toBe(true);
    const link = (await scanQr(card))!;
    expect(link).toBe(`${foyer.url}/login/${hotel.slug}?code=${vouchers[4]!.code}`);
    const guest = hotel.guest();
    await (await guest.get(`${link}&sid=${guest.device.sid()}`)).submit('input[name=code]');
    expect(guest.online).toBe(true);
    expect(await foyer.api.items(`/audit?action=voucher.codes-printed&site=${hotel.slug}`)).toMatchObject([
      { details: { from: 1, to: 13 } },
    ]);
  });

  it.each([
    ['letter', 612],
    ['80mm', 227],
    ['58mm', 164],
  ])('on %s paper prints long names in five scripts, with no word over another', async (paper, width) => {
    const words = ['Hôtel', 'Ξενοδοχείο', 'Гостиница', '東京ホテル', '饭店', '서울'];
    const hotel = await foyer.addHotel({ name: `${words.join(' ')} ${'W'.repeat(55)}` });
    const plan = await foyer.addPlan({ name: 'Very long name '.repeat(6), dataMegabytes: 500 });
    const dates = { validFrom: '2020-01-01T00:00:00Z', redeemBy: '2099-01-01T00:00:00Z' };
    const { id, vouchers } = await makeBatch(foyer, { plan, count: 5, format: 'digits', length: 20, ...dates });

    const pdf = await pdfOf(`/voucher-batches/${id}/pdf?paper=${paper}&site=${hotel.slug}`);
    const [page] = await readPdf(pdf);
    expect(Math.round(page!.width)).toBe(width);
    for (const word of words) expect(page!.text.replaceAll(' ', '')).toContain(word);
    // A font's own line box is taller than its letters, so boxes are compared by their middle halves.
    const inked = page!.words.map((word) => ({ ...word, slack: (word.bottom - word.top) / 4 }));
    const overlapping = inked.filter((a, index) =>
      inked
        .slice(0, index)
        .some(
          (b) =>
            a.left < b.right - 0.1 &&
            b.left < a.right - 0.1 &&
            a.top + a.slack < b.bottom - b.slack &&
            b.top + b.slack < a.bottom - a.slack,
        ),
    );
    expect(overlapping).toEqual([]);
    expect(inked.filter(({ left, right }) => left < 0 || right > width)).toEqual([]);
    const [picture, number] = paper === 'letter' ? [await thirdRowCard(pdf), 4] : [await renderPdf(pdf), 0];
    expect(await scanQr(picture)).toContain(vouchers[number]!.code);
  });

  it('is refused past its limit, outside its batch, or without a site to print it for', async () => {
    const [hotel, other] = [await foyer.addHotel(), await foyer.addHotel()];
    const { id } = await makeBatch(foyer, { count: 5001, sites: [hotel.slug] });
    const refusal = async (query: string) =>
      (await foyer.api.get(`/voucher-batches/${id}/pdf?${query}`).expect(422)).body.detail;
    expect(await refusal('')).toMatch(/numbers 1 to 5000/);
    expect(await refusal('from=6000')).toMatch(/ends at number 5001/);
    expect(await refusal(`to=1&site=${other.slug}`)).toMatch(/^site:/);
  });

  it('is turned down while two are under way, until an abandoned one frees its place', async () => {
    const hotel = await foyer.addHotel();
    const { id } = await makeBatch(foyer, { count: 1000, sites: [hotel.slug] });
    const printouts = foyer.get(Printouts);
    const printout = await printouts.ofBatch(owner, id, printOrder.parse({}), 'pdf');
    const unread = await Promise.all([printouts.asPdf(printout), printouts.asPdf(printout)]);
    await foyer.api.get(`/voucher-batches/${id}/pdf?to=1`).expect(503);

    await Promise.all(unread.map((pdf) => once(pdf.destroy(), 'close')));
    await vi.waitFor(() => pdfOf(`/voucher-batches/${id}/pdf?to=1`), { timeout: 50_000 });
  });
});

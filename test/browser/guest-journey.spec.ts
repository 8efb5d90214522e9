import type { Browser, BrowserContextOptions } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { accessibilityViolations, launchBrowser, leaveBy, leaveByEnter } from '../support/chromium.js';
import { useFoyer } from '../support/foyer.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

const phone = { width: 320, height: 640 };
const open = async (options: BrowserContextOptions) => (await browser.newContext(options)).newPage();

it('without JavaScript or cookies, a guest is caught, types a voucher, gets the page they wanted, and logs out', async () => {
  const [hotel, { code }] = [await foyer.addHotel({ name: 'Sample Harbour' }), await makeVoucher(foyer)];
  const guest = hotel.guest();
  const page = await open({ viewport: phone, javaScriptEnabled: false });
  await page.goto(guest.device.wants);
  expect(await page.title()).toContain('Sample Harbour');

  await page.locator('[name=code]').fill(` ${code.toLowerCase()} `);
  await leaveBy(page, 'button', /^Connect$/);
  await page.getByRole('heading', { name: 'You are online' }).waitFor();
  const status = page.url();
  expect((await page.context().cookies(foyer.url)).filter(({ name }) => name.startsWith('foyer'))).toEqual([]);
  await leaveBy(page, 'link', /^Continue to/);
  await page.waitForURL(guest.device.wants);
  expect(guest.online).toBe(true);

  await page.goto(status);
  await leaveBy(page, 'button', 'Log out');
  await page.getByRole('heading', { name: 'This device is logged out' }).waitFor();
  expect(guest.online).toBe(false);
  const actions = (await foyer.api.items(`/audit?site=${hotel.slug}&mac=${guest.mac}`)).map(({ action }) => action);
  expect(actions).toEqual(['logout', 'login.succeeded']);
});

it('a member who mistypes keeps their name, and gets online at the second try', async () => {
  const hotel = await foyer.addHotel();
  await foyer.api.ok('post', '/members', {
    username: 'Sample.Member',
    password: 'pässword & more',
    plan: await foyer.addPlan(),
  });
  const guest = hotel.guest();
  const page = await open({ viewport: phone, javaScriptEnabled: false });
  await page.goto(guest.device.wants);
  await page.getByLabel('Member name or e-mail').fill('sample.member');
  await page.getByLabel('Password').fill('wrong');
  await leaveByEnter(page);
  await page.getByRole('alert').waitFor();
  await page.getByLabel('Password').fill('pässword & more');
  await leaveByEnter(page);
  await page.getByRole('heading', { name: 'You are online' }).waitFor();
  expect(guest.online).toBe(true);
});

it.each([
  { viewport: phone, colorScheme: 'light', colour: '#ffee00' },
  { viewport: phone, colorScheme: 'dark', colour: '#000033' },
  { viewport: { width: 1280, height: 800 }, colorScheme: 'light', colour: '#8a3b2a' },
] as const)(
  'each page is one request, fits and passes axe at $viewport.width px, $colorScheme, in $colour',
  async ({ colour, ...options }) => {
    const plan = await foyer.addPlan();
    const methods = { room: { plans: [plan] }, voucher: {}, member: {}, radius: {}, free: { plan } };
    const hotel = await foyer.addHotel({
      methods,
      look: { colour },
      name: 'Donaudampfschifffahrtsgesellschaftshotel 🛳',
    });
    const page = await open(options);
    const requests: string[] = [];
    page.on('request', (request) => requests.push(request.resourceType()));
    const check = async () => {
      expect(await accessibilityViolations(page)).toEqual([]);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(options.viewport.width);
    };

    await page.goto(`${foyer.url}/login/${hotel.slug}?sid=${hotel.guest().device.sid()}`);
    await check();
    await leaveBy(page, 'link', 'Read the terms');
    await check();
    await leaveBy(page, 'link', 'Back to sign-in');
    await page.locator('[name=code]').fill('wrong');
    await leaveByEnter(page);
    await page.getByRole('alert').waitFor();
    await check();
    await leaveBy(page, 'button', /free Wi-Fi/);
    await page.getByRole('heading', { name: 'You are online' }).waitFor();
    await check();
    await page.goto(`${foyer.url}/login/${hotel.slug}`);
    await check();
    expect(new Set(requests)).toEqual(new Set(['document']));
  },
);

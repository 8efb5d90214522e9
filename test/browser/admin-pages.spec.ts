import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { accessibilityViolations, launchBrowser, leave, leaveBy, leaveByEnter } from '../support/chromium.js';
import { useFoyer, type TestFoyer } from '../support/foyer.js';
import { staffRoutes } from '../support/routes.js';
import { SampleSite } from '../support/sample-site.js';
import { signInBrowser } from '../support/staff.js';
import { useStripe } from '../support/stripe.js';

const stripe = useStripe();
const foyer: TestFoyer = useFoyer(() => stripe.start(foyer));
const [DESK, PHONE] = [
  { width: 1280, height: 900 },
  { width: 390, height: 844 },
];

let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

test('every admin page passes axe, light at a desk and dark on a phone, fits the phone and breaks no policy', async () => {
  const sample = await SampleSite.open(foyer, stripe);
  const page = await signInBrowser(browser, foyer);
  const faults: string[] = [];
  const report = (fault: string) => faults.push(`${new URL(page.url()).pathname}: ${fault}`);
  page.on('pageerror', ({ message }) => report(message));
  page.on('console', (line) => line.text().includes('Content Security Policy') && report(line.text()));

  const routes = staffRoutes(foyer).filter(({ verb, path }) => verb === 'GET' && /^\/admin(?!\/assets)/.test(path));
  let seen = 0;
  for (const route of routes) {
    const address = `${sample.pathOf(route)}?site=${sample.hotel.slug}&q=${sample.mac}`;
    const reply = await page.request.get(address, { maxRedirects: 0 });
    if (!reply.headers()['content-type']?.includes('html')) continue;
    await page.goto(address);
    for (const [viewport, colorScheme] of [
      [DESK, 'light'],
      [PHONE, 'dark'],
    ] as const) {
      await page.setViewportSize(viewport);
      await page.emulateMedia({ colorScheme });
      (await accessibilityViolations(page)).forEach(report);
    }
    if (await page.evaluate('document.documentElement.scrollWidth > innerWidth')) report('is wider than a phone');
    seen++;
  }
  expect(faults).toEqual([]);
  expect(seen).toBeGreaterThan(routes.length / 2);
}, 900_000);

test('a site is found among many, and a key revoked, by keyboard alone', async () => {
  const gateway = { url: foyer.url, apiPassword: 'unused' };
  for (let number = 10; number < 22; number++) {
    const site = {
      slug: `inn-${number}`,
      name: `Inn ${number}`,
      timeZone: 'UTC',
      currency: 'EUR',
      methods: { voucher: {} },
    };
    await foyer.api.ok('post', '/sites', { ...site, gateway });
  }
  await foyer.api.ok('post', '/api-keys', { name: 'Spare', role: 'desk' });
  const page = await signInBrowser(browser, foyer);
  await page.goto('/admin/api-keys');
  await page.locator('.switcher summary').press('Enter');
  await page.getByLabel('Find a site').fill('inn 21');
  await page.getByRole('button', { name: 'Inn 21' }).waitFor();
  expect(await accessibilityViolations(page)).toEqual([]);
  await leave(page, () => page.getByRole('button', { name: 'Inn 21' }).press('Enter'));
  await page.locator('.switcher summary', { hasText: 'Inn 21' }).waitFor();

  const row = page.getByRole('row', { name: /^Spare/ });
  await row.locator('summary').press('Enter');
  expect(await accessibilityViolations(page)).toEqual([]);
  await page.keyboard.press('Tab');
  await leaveByEnter(page);
  await row.getByText('Revoked').waitFor();
});

test('on a phone without script, the menu still opens', async () => {
  const page = await signInBrowser(browser, foyer, 'manager', undefined, { viewport: PHONE, javaScriptEnabled: false });
  await page.goto('/admin/account');
  expect(await page.getByRole('link', { name: 'API keys' }).isVisible()).toBe(false);
  await page.getByRole('button', { name: 'Menu' }).click();
  await leaveBy(page, 'link', 'API keys');
  await page.getByRole('heading', { name: 'API keys' }).waitFor();
});

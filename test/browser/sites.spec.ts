import type { Browser } from 'playwright-core';
import sharp from 'sharp';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { startSimulator } from '../../apps/simulator/index.js';
import { accessibilityViolations, launchBrowser, leaveBy } from '../support/chromium.js';
import { useFoyer } from '../support/foyer.js';
import { signInBrowser } from '../support/staff.js';

const foyer = useFoyer();
let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

it('an owner connects a new hotel, and its first guest gets online', async () => {
  const gateway = await startSimulator({ apiPassword: 'the-api-password', secret: 'the-login-secret' });
  onTestFinished(() => gateway.close());
  const page = await signInBrowser(browser, foyer);
  const press = (name: string) => leaveBy(page, 'button', new RegExp(`^${name}$`));
  async function arriveAt(text: string) {
    await page.getByText(text).first().waitFor();
    expect(await page.content()).not.toMatch(/the-api-password|the-login-secret/);
    expect(await accessibilityViolations(page)).toEqual([]);
  }

  await page.goto('/admin/sites');
  await leaveBy(page, 'link', 'Add a site');
  await page.getByLabel('Name').fill('Hôtel du Port');
  await page.getByLabel('Time zone').fill('Europe/Paris');
  await page.getByLabel('Currency').fill('EUR');
  await page.getByLabel('Address').fill(new URL(gateway.apiUrl).host);
  await page.getByLabel('API password').fill('the-api-password');
  await page.getByLabel('Login secret').fill('the-login-secret');
  await press('Save and continue');

  await arriveAt(gateway.certificateSha256.replace(/..(?!$)/g, '$&:'));
  expect(gateway.calls).toEqual([]);
  await press('Confirm and run the check');
  await arriveAt('The gateway passed the check');
  await leaveBy(page, 'link', 'Continue to plans');
  await arriveAt('50 Mbit/s down');
  await page.getByLabel('Basic').check();
  await press('Continue');

  await arriveAt('<the login secret>');
  gateway.configure({ successUrl: await page.locator('dt:text-is("successURL") + dd code').innerText() });
  await leaveBy(page, 'link', 'Choose how guests log in');
  await page.getByLabel('Free access').check();
  await page.getByLabel('Free plan').selectOption('Basic');
  await press('Save');
  await arriveAt('The ways to log in are saved');

  const device = gateway.connect();
  const phone = await browser.newPage({ javaScriptEnabled: false });
  await phone.goto(`${gateway.loginUrl}?mac=${device.mac}`);
  await phone.getByText('Hôtel du Port').waitFor();
  await leaveBy(phone, 'button', 'use free Wi-Fi');
  await phone.getByText('You are online').waitFor();
  expect(device.online).toBe(true);
});

it("the brand editor's phone follows each change before it is saved", async () => {
  await foyer.api.ok('post', '/brands', { slug: 'dune', name: 'Dune' });
  const page = await signInBrowser(browser, foyer);
  const phone = page.frameLocator('.phone iframe');
  const buffer = await sharp({ create: { width: 90, height: 30, channels: 3, background: '#c60' } })
    .png()
    .toBuffer();
  await page.goto('/admin/brands/dune');

  await page.getByLabel('Colour').fill('#aa3300');
  await page.locator('[name=logo]').setInputFiles({ name: 'logo.png', mimeType: 'image/png', buffer });
  await page.locator('[name="welcome.en"]').fill('Sand & <sea>');
  await phone.getByText('Sand & <sea>').waitFor();
  await expect
    .poll(() => phone.locator('header img').evaluate((logo: { naturalWidth: number }) => logo.naturalWidth))
    .toBe(90);
  expect(await phone.locator('style').textContent()).toContain('--brand:#aa3300');
  expect(await foyer.api.ok('get', '/brands/dune')).toMatchObject({ logoId: null, welcome: {} });

  await leaveBy(page, 'button', 'Save the brand');
  await page.getByText('The brand is saved').waitFor();
  await phone.locator('header img[src^="/pictures/"]').waitFor();
  expect(await foyer.api.ok('get', '/brands/dune')).toMatchObject({
    colour: '#aa3300',
    welcome: { en: 'Sand & <sea>' },
  });
});

import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { accessibilityViolations, launchBrowser, leaveBy } from '../support/chromium.js';
import { useFoyer, type TestFoyer } from '../support/foyer.js';
import type { Guest } from '../support/hotel.js';
import { signInBrowser } from '../support/staff.js';
import { useStripe } from '../support/stripe.js';

const stripe = useStripe();
const foyer: TestFoyer = useFoyer(() => stripe.start(foyer));
let browser: Browser;
beforeAll(async () => {
  browser = await launchBrowser();
  await foyer.addPlan({ slug: 'day', name: 'Whole day', durationMinutes: 1440, prices: { EUR: 950 } });
});
afterAll(() => browser.close());

const press = (page: Page, name: string | RegExp) => leaveBy(page, 'button', name);

async function phoneOf(guest: Guest, javaScriptEnabled = false) {
  const phone = await browser.newPage({ viewport: { width: 320, height: 640 }, javaScriptEnabled });
  await phone.goto(`${foyer.url}/login/${guest.hotel.slug}?sid=${guest.device.sid()}`);
  return phone;
}

test('two clicks sell and print a code that gets a guest online, and a refund takes them offline', async () => {
  const hotel = await foyer.addHotel();
  const desk = await signInBrowser(browser, foyer, 'desk', [hotel]);
  await desk.addInitScript(`addEventListener('beforeprint', () => (document.documentElement.dataset.printed = 'yes'))`);
  await desk.goto('/admin/desk');
  await desk.getByLabel('Note').press('Enter');
  await press(desk, /Whole day/);
  await desk.getByRole('button', { name: 'Print' }).click();
  await desk.locator('html[data-printed]').waitFor();
  expect(await accessibilityViolations(desk)).toEqual([]);
  await desk.emulateMedia({ media: 'print' });
  expect(await desk.locator('body').innerText()).not.toMatch(/Next sale|Language|Reports/);
  const code = await desk.locator('.slip-code').innerText();
  const sales = await foyer.api.items(`/sales?site=${hotel.slug}`);
  expect(sales).toMatchObject([{ total: 950, tender: 'cash' }]);

  const guest = hotel.guest();
  const phone = await phoneOf(guest);
  await phone.getByLabel('Voucher code').fill(code);
  await press(phone, /^Connect$/);
  await phone.getByRole('heading', { name: 'You are online' }).waitFor();
  expect(guest.online).toBe(true);

  const office = await signInBrowser(browser, foyer, 'manager', [hotel]);
  await office.goto('/admin/sales');
  await leaveBy(office, 'link', sales[0].receiptNumber);
  await office.locator('summary', { hasText: 'Refund' }).click();
  await office.getByRole('group', { name: 'Refund €9.50?' }).getByLabel('Reason').fill('Left early');
  await press(office, 'Refund the sale');
  await office.getByText('The sale is refunded').waitFor();
  await foyer.settle();
  expect(guest.online).toBe(false);
});

test('a shift opens with a float and closes with expected against counted, without script', async () => {
  const hotel = await foyer.addHotel();
  const page = await signInBrowser(browser, foyer, 'desk', [hotel], { javaScriptEnabled: false });
  await page.goto('/admin/desk');
  await leaveBy(page, 'link', 'Open a shift');
  await page.getByLabel('Float').fill('100');
  await press(page, 'Open the shift');
  for (const tender of ['Cash', 'Card terminal']) {
    await page.locator('#sale').getByLabel(tender).check();
    await page.getByLabel('Quantity').fill('2');
    await press(page, /Whole day/);
    await leaveBy(page, 'link', 'Next sale');
  }
  await leaveBy(page, 'link', 'Close the shift');
  await page.getByLabel('Cash counted').fill('118,50');
  await press(page, 'Close the shift');
  await page.getByText('The shift is closed').waitFor();
  expect((await page.locator('.stats').innerText()).replace(/\s+/g, ' ')).toContain(
    'Expected €119.00 Counted €118.50 €0.50 short',
  );
});

test('a guest buys online, sees the code, and then connects', async () => {
  const { hotel } = await stripe.openShop(foyer);
  const guest = hotel.guest();
  const phone = await phoneOf(guest, true);
  await leaveBy(phone, 'link', 'Buy Wi-Fi');
  await phone.getByRole('radio').waitFor();
  expect(await accessibilityViolations(phone)).toEqual([]);
  await press(phone, 'Continue to payment');
  await press(phone, 'Pay 5.00 EUR');
  await phone.locator('.big-code').waitFor();
  expect(await accessibilityViolations(phone)).toEqual([]);
  expect(guest.online).toBe(false);
  await press(phone, 'Connect this device');
  await phone.getByRole('heading', { name: 'You are online' }).waitFor();
  expect(guest.online).toBe(true);
});

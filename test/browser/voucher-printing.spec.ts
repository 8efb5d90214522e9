import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { accessibilityViolations, launchBrowser } from '../support/chromium.js';
import { useFoyer } from '../support/foyer.js';
import { readPdf, scanQr } from '../support/pdf.js';
import { signInBrowser } from '../support/staff.js';
import { makeBatch } from '../support/vouchers.js';

const foyer = useFoyer();
let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

it.each([
  ['a4', [10, 2]],
  ['letter', [10, 2]],
  ['58mm', Array(12).fill(1)],
])('the browser prints whole vouchers on %s paper, with QR codes that scan', async (paper, perPage) => {
  const hotel = await foyer.addHotel({ name: 'A very long name '.repeat(5) });
  const { id, vouchers } = await makeBatch(foyer, { count: 12, sites: [hotel.slug] });
  const page = await signInBrowser(browser, foyer, 'desk', [hotel], { deviceScaleFactor: 2 });
  await page.goto(`/admin/batches/${id}`);
  await page.getByLabel('Paper').selectOption(paper);
  await page.getByRole('button', { name: 'Print' }).click();
  await page.waitForURL('**/print');

  expect(await scanQr(await page.locator('.slip').first().screenshot())).toContain(`?code=${vouchers[0]!.code}`);
  const pages = await readPdf(await page.pdf({ preferCSSPageSize: true }));
  expect(pages.map(({ text }) => vouchers.filter(({ code }) => text.includes(code)).length)).toEqual(perPage);
  expect(await accessibilityViolations(page)).toEqual([]);
});

import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { MINUTE } from '#libs/runtime';
import { accessibilityViolations, launchBrowser, leave, leaveBy } from '../support/chromium.js';
import { useFoyer } from '../support/foyer.js';
import type { Guest } from '../support/hotel.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

/** A fresh captive-portal window, which asks for a website and is caught by the gateway. */
async function browse({ hotel, mac }: Guest) {
  const page = await browser.newPage({ viewport: { width: 390, height: 844 } });
  await page.goto(`${hotel.gateway.internetUrl}?mac=${mac}`);
  return page;
}

async function logIn(guest: Guest, code: string) {
  const page = await browse(guest);
  await page.getByLabel('Voucher code').fill(code);
  await leaveBy(page, 'button', /^Connect$/);
  return page;
}

it('swaps a phone that changed its MAC, then removes a laptop and adds a TV', async () => {
  const hotel = await foyer.addHotel();
  const { code } = await makeVoucher(foyer, { plan: await foyer.addPlan({ devices: 2 }) });
  const [laptop, before, after, tv] = [hotel.guest(), hotel.guest(), hotel.guest(), hotel.guest()];
  for (const guest of [laptop, before]) await guest.logIn('voucher', { code });

  const page = await logIn(after, code);
  await page.getByLabel(before.mac.slice(-5)).check();
  expect(await accessibilityViolations(page)).toEqual([]);
  await leaveBy(page, 'button', 'Swap and connect');
  await leaveBy(page, 'link', 'Manage my Wi-Fi');
  expect([laptop.online, before.online, after.online]).toEqual([true, false, true]);

  const listed = page.getByRole('listitem').filter({ hasText: laptop.mac.slice(-5) });
  await leave(page, () => listed.getByRole('button').click());
  await page.getByRole('heading', { name: 'Remove this device?' }).waitFor();
  expect(await accessibilityViolations(page)).toEqual([]);
  await leaveBy(page, 'button', 'Remove the device');
  await page.getByText('Add a TV or console').click();
  await page.getByLabel('MAC address').fill(tv.mac.toLowerCase());
  expect(await accessibilityViolations(page)).toEqual([]);
  await leaveBy(page, 'button', 'Add the device');
  await page.getByText('The device is online.').waitFor();
  expect([laptop.online, tv.online]).toEqual([false, true]);
});

it('roams to a second hotel without a form, where managing the pass takes the code again', async () => {
  const [paris, lyon] = [await foyer.addHotel(), await foyer.addHotel({ name: 'Sample Hotel Lyon' })];
  const { code } = await makeVoucher(foyer);
  const inParis = paris.guest();
  await (await logIn(inParis, code)).getByRole('heading', { name: 'You are online' }).waitFor();
  inParis.device.leave();
  await foyer.settle(20 * MINUTE);

  const inLyon = lyon.guest({ mac: inParis.mac });
  const page = await browse(inLyon);
  expect(await page.locator('body').innerText()).toMatch(/Sample Hotel Lyon.*You are online.*(39|40) minutes/s);
  expect(inLyon.online).toBe(true);

  await leaveBy(page, 'link', 'Manage my Wi-Fi');
  await page.getByLabel('Voucher code').fill(code);
  expect(await accessibilityViolations(page)).toEqual([]);
  await leaveBy(page, 'button', 'Connect');
  await page.getByRole('heading', { name: 'Devices: 1 of 1' }).waitFor();
});

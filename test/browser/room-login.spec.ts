import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { accessibilityViolations, launchBrowser, leaveBy } from '../support/chromium.js';
import { useFoyer } from '../support/foyer.js';
import type { Guest } from '../support/hotel.js';
import { roomHotel } from '../support/room-hotel.js';

const foyer = useFoyer();
let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

async function signInOnPhone({ hotel, device }: Guest): Promise<Page> {
  const page = await browser.newPage({ viewport: { width: 360, height: 740 } });
  await page.goto(`${foyer.url}/login/${hotel.slug}?sid=${device.sid()}`);
  await page.getByLabel('Room number').fill('214');
  await page.getByLabel('Surname').fill('smith');
  await leaveBy(page, 'button', 'Sign in with my room');
  await page.getByRole('heading', { name: 'Choose your Wi-Fi' }).waitFor();
  return page;
}

test('a guest charges a plan to the room and is online', async () => {
  const { hotel, amounts } = await roomHotel(foyer, ['free', 'fast']);
  const guest = hotel.guest();
  const page = await signInOnPhone(guest);
  expect(await accessibilityViolations(page)).toEqual([]);
  await page.getByRole('radio', { name: /Fast.*€9\.00/ }).check();
  await leaveBy(page, 'button', 'Confirm and connect');
  await page.getByRole('heading', { name: 'You are online' }).waitFor();
  await page.reload();
  expect([guest.online, amounts()]).toEqual([true, [900]]);
});

test('a guest on the free plan upgrades, and finds the charge on the bill', async () => {
  const { hotel, day, amounts } = await roomHotel(foyer, ['free', 'fast'], {
    pms: { extraProof: 'departure', bill: true },
  });
  const guest = hotel.guest();
  const page = await signInOnPhone(guest);
  await leaveBy(page, 'button', 'Confirm and connect');
  await leaveBy(page, 'link', 'Upgrade your Wi-Fi');
  await page.getByLabel('Your departure date').fill(day(2));
  expect(await accessibilityViolations(page)).toEqual([]);
  await leaveBy(page, 'button', 'Upgrade and charge to my room');
  await page.getByRole('heading', { name: 'You are online' }).waitFor();
  await foyer.settle();
  expect([guest.device.account?.planName, amounts()]).toEqual(['Premium', [900]]);

  await leaveBy(page, 'link', 'Your hotel bill');
  await page.getByLabel('Your departure date').fill(day(2));
  await leaveBy(page, 'button', 'Continue');
  await page.getByText(/^FY\w+ Wi-Fi$/).waitFor();
  expect(await accessibilityViolations(page)).toEqual([]);
});

import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { accessibilityViolations, launchBrowser, leaveBy } from '../support/chromium.js';
import { useFoyer } from '../support/foyer.js';
import { roomHotel } from '../support/room-hotel.js';

const foyer = useFoyer();
let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser.close());

const WIDTH = 320;

async function expectSound(page: Page, heading: string) {
  await page.getByRole('heading', { name: heading }).waitFor();
  expect(await page.evaluate('getComputedStyle(document.body).direction')).toBe('rtl');
  expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(WIDTH);
  expect(await accessibilityViolations(page)).toEqual([]);
}

it('a guest with an Arabic phone charges a plan to the room, on pages that read from right to left', async () => {
  const { hotel, pms, day, amounts } = await roomHotel(foyer, ['free', 'fast']);
  pms.checkIn({ room: '305', name: 'Haddad', departure: day(2) });
  const guest = hotel.guest();
  const page = await browser.newPage({ viewport: { width: WIDTH, height: 640 }, locale: 'ar-AE' });
  await page.goto(guest.device.wants);
  await expectSound(page, 'الاتصال بالواي فاي');

  const [room, surname] = [page.getByLabel('رقم الغرفة'), page.getByLabel('اسم العائلة')];
  expect((await room.boundingBox())!.x).toBeGreaterThan((await surname.boundingBox())!.x);
  expect(await page.locator('[name=code]').getAttribute('dir')).toBe('ltr');
  // As an Arabic keyboard types 305.
  await room.fill('٣٠٥');
  await surname.fill('haddad');
  await leaveBy(page, 'button', 'الدخول برقم الغرفة');
  await expectSound(page, 'اختر باقة الواي فاي');

  // A plan with no Arabic name still stands by its button, on the right.
  expect((await page.getByText('Fast', { exact: true }).boundingBox())!.x).toBeGreaterThan(WIDTH / 2);
  await page.getByRole('radio', { name: /Fast/ }).check();
  await leaveBy(page, 'button', 'التأكيد والاتصال');
  await expectSound(page, 'أنت متصل بالإنترنت');
  expect([guest.online, amounts()]).toEqual([true, [900]]);

  await leaveBy(page, 'link', 'إدارة الواي فاي');
  await expectSound(page, 'خدمة الواي فاي الخاصة بك');
});

import { expect, onTestFinished, test } from 'vitest';
import { accessibilityViolations, launchBrowser, leaveBy } from '../support/chromium.js';
import { useFoyer } from '../support/foyer.js';
import { useInbox } from '../support/smtp.js';

const inbox = useInbox();
const foyer = useFoyer(inbox.start);
const [email, password] = ['sample@example.com', 'a long password'];

test('a guest signs up on a small phone, through pages that fit it and are accessible', async () => {
  const hotel = await foyer.addHotel();
  await foyer.api.ok('put', '/sign-up', { allowed: true, plan: await foyer.addPlan() });
  const guest = hotel.guest();
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 320, height: 640 } });

  async function checkAndLeaveBy(role: 'button' | 'link', name: string) {
    expect(await accessibilityViolations(page)).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
    await leaveBy(page, role, name);
  }

  await page.goto(`${foyer.url}/login/${hotel.slug}?sid=${guest.device.sid()}`);
  await checkAndLeaveBy('link', 'Become a member');
  await page.getByLabel('E-mail address').fill(email);
  await checkAndLeaveBy('button', 'Send me a code');
  await checkAndLeaveBy('button', 'Go online');
  expect(guest.online).toBe(true);

  await foyer.settle();
  await page.goto('about:blank');
  await page.setContent(inbox.last(email).html);
  await checkAndLeaveBy('link', 'Choose a password');
  expect(await page.getByLabel('news and offers').isChecked()).toBe(false);
  await page.getByLabel('news and offers').check();
  await page.getByLabel('New password').fill(password);
  await checkAndLeaveBy('button', 'Become a member');

  await checkAndLeaveBy('link', 'Password and e-mail choices');
  await page.getByLabel('Member name').fill(email);
  await page.getByLabel('Password').fill(password);
  await checkAndLeaveBy('button', 'Sign in');
  await checkAndLeaveBy('button', 'Stop news and offers');
  expect(await page.getByRole('status').textContent()).toContain('will not e-mail you');
});

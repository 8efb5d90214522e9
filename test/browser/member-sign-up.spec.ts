import { expect, onTestFinished, test } from 'vitest';
import { accessibilityViolations, launchBrowser } from '../support/chromium.js';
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

  /** Checks the page as it stands, then leaves it by a button or a link. */
  async function leaveBy(role: 'button' | 'link', name: string) {
    expect(await accessibilityViolations(page)).toEqual([]);
    expect(await page.evaluate('document.documentElement.scrollWidth')).toBe(320);
    await Promise.all([page.waitForEvent('load'), page.getByRole(role, { name }).click()]);
  }

  await page.goto(`${foyer.url}/login/${hotel.slug}?sid=${guest.device.sid()}`);
  await leaveBy('link', 'Become a member');
  await page.getByLabel('E-mail address').fill(email);
  await leaveBy('button', 'Send me a code');
  await leaveBy('button', 'Go online');
  expect(guest.online).toBe(true);

  await foyer.settle();
  await page.goto('about:blank');
  await page.setContent(inbox.last(email).html);
  await leaveBy('link', 'Choose a password');
  expect(await page.getByLabel('news and offers').isChecked()).toBe(false);
  await page.getByLabel('news and offers').check();
  await page.getByLabel('New password').fill(password);
  await leaveBy('button', 'Become a member');

  await leaveBy('link', 'Password and e-mail choices');
  await page.getByLabel('Member name').fill(email);
  await page.getByLabel('Password').fill(password);
  await leaveBy('button', 'Sign in');
  await leaveBy('button', 'Stop news and offers');
  expect(await page.getByRole('status').textContent()).toContain('will not e-mail you');
});

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TOTP } from 'otpauth';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { accessibilityViolations, launchBrowser, leaveBy, leaveByEnter } from '../support/chromium.js';
import { runFoyer, serveFoyer } from '../support/foyer-process.js';

const environment = { FOYER_DATA_DIR: mkdtempSync(join(tmpdir(), 'foyer-first-start-')) };
const foyer = (args: string[], input?: string) => runFoyer(args, environment, input);

let browser: Browser;
let link = '';

beforeAll(async () => {
  browser = await launchBrowser();
  const server = await serveFoyer(environment);
  link = await vi.waitUntil(() => /http\S+first-start\S+/.exec(server.log())?.[0] ?? '', 60_000);
  return async () => {
    await server.stop();
    rmSync(environment.FOYER_DATA_DIR, { recursive: true });
  };
});
afterAll(() => browser.close());

async function signIn(page: Page, email: string, password: string) {
  await page.goto(new URL('/admin', link).href);
  await page.getByLabel('E-mail address').fill(email);
  await page.getByLabel('Password').fill(password);
  await leaveByEnter(page);
}

test('the link of a first start makes the owner, who sets up two steps and signs in with them', async () => {
  const page = await browser.newPage();
  const password = 'three unrelated words';
  const arrive = async (heading: string) => {
    await page.getByRole('heading', { name: heading, exact: true }).waitFor();
    expect(await accessibilityViolations(page)).toEqual([]);
  };
  await page.goto(link);
  await arrive('Welcome to Foyer');
  await page.getByLabel('Your name').fill('Sample Owner');
  await page.getByLabel('E-mail address').fill('owner@example.com');
  await page.getByLabel('Password').fill(password);
  await leaveBy(page, 'button', 'Make the owner');
  await page.getByText("You are Foyer's owner").waitFor();
  expect((await page.request.get(link)).status()).toBe(410);

  await page.getByLabel('Account of Sample Owner').click();
  await leaveBy(page, 'link', 'Your account');
  await leaveBy(page, 'link', 'Set up two-step sign-in');
  const secret = (await page.locator('.copy code').innerText()).replaceAll(' ', '');
  await page.getByLabel('Your password').fill(password);
  await page.getByLabel('Code', { exact: true }).fill(new TOTP({ secret }).generate());
  await leaveBy(page, 'button', 'Turn on');
  await arrive('Recovery codes');
  const recoveryCode = await page.locator('.recovery-codes code').first().innerText();

  await page.getByLabel('Account of Sample Owner').click();
  await leaveBy(page, 'button', 'Sign out');
  await arrive('Sign in');
  await signIn(page, 'owner@example.com', password);
  await arrive('Enter your code');
  await page.getByLabel('Code').fill(recoveryCode);
  await leaveByEnter(page);
  await page.getByRole('navigation', { name: 'Main' }).waitFor();
}, 120_000);

test('`foyer staff create` takes the password from standard input, and `reset` prints a link', async () => {
  const create = ['staff', 'create', '--email', 'Desk@example.com', '--role', 'desk'];
  expect(await foyer(create, 'short\n')).toMatchObject({ code: 1, stderr: 'password: Use at least 12 characters.\n' });
  expect((await foyer(create, 'a password from a pipe\r\n')).code).toBe(0);
  const page = await browser.newPage();
  await signIn(page, 'desk@example.com', 'a password from a pipe');
  await page.getByLabel('Account of desk@example.com').waitFor();

  const { pathname } = new URL((await foyer(['staff', 'reset', '--email', 'desk@example.com'])).stdout);
  await page.goto(new URL(pathname, link).href);
  expect(await page.title()).toContain('Choose a new password');
}, 120_000);

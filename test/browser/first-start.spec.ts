import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { TOTP } from 'otpauth';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { packageFile } from '#libs/runtime';
import { accessibilityViolations, launchBrowser } from '../support/chromium.js';

const main = packageFile('dist/apps/cli/main.js');
const dataDir = mkdtempSync(join(tmpdir(), 'foyer-first-start-'));
const env = { FOYER_HOST: '127.0.0.1', FOYER_PORT: '0', FOYER_DATA_DIR: dataDir };
const foyer = (args: string[], input = '') =>
  spawnSync(process.execPath, [main, ...args], { env, input, encoding: 'utf8' });

let browser: Browser;
let link = '';

beforeAll(async () => {
  browser = await launchBrowser();
  const server = spawn(process.execPath, [main, 'serve'], { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(server, 'exit');
  for await (const line of createInterface(server.stderr))
    if ((link = /http\S+first-start\S+/.exec(line)?.[0] ?? '')) break;
  return async () => {
    server.kill();
    await exited;
    rmSync(dataDir, { recursive: true });
  };
});
afterAll(() => browser.close());

async function signIn(page: Page, email: string, password: string) {
  await page.goto(new URL('/admin', link).href);
  await page.getByLabel('E-mail address').fill(email);
  await page.getByLabel('Password').fill(password);
  await page.keyboard.press('Enter');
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
  await page.getByRole('button', { name: 'Make the owner' }).click();
  await page.getByText("You are Foyer's owner").waitFor();
  expect((await page.request.get(link)).status()).toBe(410);

  await page.getByLabel('Account of Sample Owner').click();
  await page.getByRole('link', { name: 'Your account' }).click();
  await page.getByRole('link', { name: 'Set up two-step sign-in' }).click();
  const secret = (await page.locator('.copy code').innerText()).replaceAll(' ', '');
  await page.getByLabel('Your password').fill(password);
  await page.getByLabel('Code', { exact: true }).fill(new TOTP({ secret }).generate());
  await page.getByRole('button', { name: 'Turn on' }).click();
  await arrive('Recovery codes');
  const recoveryCode = await page.locator('.recovery-codes code').first().innerText();

  await page.getByLabel('Account of Sample Owner').click();
  await page.getByRole('button', { name: 'Sign out' }).click();
  await arrive('Sign in');
  await signIn(page, 'owner@example.com', password);
  await arrive('Enter your code');
  await page.getByLabel('Code').fill(recoveryCode);
  await page.keyboard.press('Enter');
  await page.getByRole('navigation', { name: 'Main' }).waitFor();
}, 120_000);

test('`foyer staff create` takes the password from standard input, and `reset` prints a link', async () => {
  const create = ['staff', 'create', '--email', 'Desk@example.com', '--role', 'desk'];
  expect(foyer(create, 'short\n')).toMatchObject({ status: 1, stderr: 'password: Use at least 12 characters.\n' });
  expect(foyer(create, 'a password from a pipe\r\n').status).toBe(0);
  const page = await browser.newPage();
  await signIn(page, 'desk@example.com', 'a password from a pipe');
  await page.getByLabel('Account of desk@example.com').waitFor();

  const { pathname } = new URL(foyer(['staff', 'reset', '--email', 'desk@example.com']).stdout);
  await page.goto(new URL(pathname, link).href);
  expect(await page.title()).toContain('Choose a new password');
}, 120_000);

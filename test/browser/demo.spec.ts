import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { expect, it, onTestFinished } from 'vitest';
import { launchBrowser, leaveBy, leaveByEnter } from '../support/chromium.js';
import { FOYER } from '../support/foyer-process.js';

it(
  'all that the demo prints works: a guest gets online, staff see it in the audit log, and mail is shown',
  { timeout: 240_000 },
  async () => {
    const demo = spawn(process.execPath, [FOYER, 'demo'], {
      cwd: tmpdir(),
      env: { FOYER_PORT: '0' },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    onTestFinished(() => void demo.kill('SIGKILL'));
    let printed = '';
    await new Promise((resolve, reject) => {
      demo.stdout.on('data', (chunk) => (printed += chunk).includes('Ctrl+C') && resolve(printed));
      demo.once('exit', () => reject(new Error(`The demo ended early:\n${printed}`)));
    });
    const after = (label: string) =>
      [...printed.matchAll(new RegExp(`${label} +([^\\s,]+)`, 'g'))].map(([, value]) => value!);
    const [harbour, alpine, admin] = after('Open');
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const page = await (await browser.newContext({ javaScriptEnabled: false })).newPage();
    const send = async (fields: Record<string, string>) => {
      for (const [name, value] of Object.entries(fields)) await page.locator(`[name=${name}]`).fill(value);
      await leaveByEnter(page);
    };

    await page.goto(harbour!);
    expect(await page.title()).toContain('Sample Harbour Hotel');
    await leaveBy(page, 'link', /Forgot/);
    await send({ email: after('Member')[0]! });
    await page.goto(harbour!);
    await send({ code: after('Vouchers')[0]! });
    await page.getByRole('heading', { name: 'You are online' }).waitFor();

    await page.goto(alpine!);
    expect(await page.title()).toContain('Sample Alpine Lodge');
    await send({ room: '7', surname: 'example' });
    await page.getByRole('heading', { name: 'You are online' }).waitFor();

    await page.goto(admin!);
    await send({ email: 'owner@example.com', password: after('Password')[0]! });
    await leaveBy(page, 'link', /^Audit log$/);
    expect(await page.locator('tbody').innerText()).toMatch(/login.succeeded[^]*stay:/);
    await expect
      .poll(async () => (await fetch(after('lands at')[0]!)).text(), { timeout: 30_000 })
      .toContain('to member@example.com');

    demo.kill('SIGINT');
    expect((await once(demo, 'exit'))[0]).toBe(0);
  },
);

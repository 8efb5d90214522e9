import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { SECOND, type Environment } from '#libs/runtime';
import { startSimulator } from '../../apps/simulator/index.js';
import { apiClient } from '../support/api-client.js';
import { startDatabaseLink } from '../support/database-link.js';
import { runFoyer, serveFoyer } from '../support/foyer-process.js';
import { Hotel } from '../support/hotel.js';
import { startPostgres } from '../support/postgres.js';
import { createKey, openHotel } from '../support/served-hotel.js';

const PATIENCE = { timeout: 90 * SECOND, interval: 250 };
const FOYER_SECRET_KEY = 'a sample key for the tests of outages';
const DISK_BYTES = 16 * 2 ** 20;

/** One `foyer serve` that must outlive its outage, with a guest who is online and one who has the form open. */
async function openFoyer(environment: Environment) {
  const key = await createKey(environment);
  const [server, gateway] = await Promise.all([serveFoyer(environment), startSimulator()]);
  onTestFinished(async () => void (await Promise.all([server.stop('SIGKILL'), gateway.close()])));
  const api = apiClient(server.url, key);
  const code = await openHotel(api, gateway);
  const hotel = new Hotel(server.url, '', 'hotel', gateway);
  const [early, late] = [hotel.guest(), hotel.guest()];
  await early.logIn('voucher', { code });
  const form = await late.arrive();

  const statusOf = async (path: string) => (await fetch(server.url + path)).status;
  const logIn = () => form.submit('input[name=method][value=voucher]', { code });
  const sell = () => api.post('/sales', { site: 'hotel', plan: 'day', tender: 'cash' }).set('Idempotency-Key', 'one');
  return {
    server,
    statusOf,
    async expectClearRefusals() {
      await expect.poll(() => statusOf('/readyz'), PATIENCE).toBe(503);
      const [page, sale] = await Promise.all([logIn(), sell()]);
      expect([page.status, page.headers.get('retry-after')]).toEqual([503, '5']);
      expect(page.alert).toMatch(/try again/i);
      expect([sale.status, sale.type, sale.get('retry-after')]).toEqual([503, 'application/problem+json', '5']);
      expect(sale.body.detail).toContain('database');
      expect([await statusOf('/healthz'), early.online, late.online]).toEqual([200, true, false]);
    },
    async expectRecovery() {
      await expect.poll(() => statusOf('/readyz'), PATIENCE).toBe(200);
      expect([(await logIn()).status, late.online]).toEqual([303, true]);
      expect((await sell()).body.receiptNumber).toBe('HOTEL-000002');

      const [{ id }] = (await api.ok('get', `/sales/${(await api.items('/sales')).at(-1).id}`)).vouchers;
      await api.ok('post', `/vouchers/${id}/revoke`, { reason: 'To see that jobs run again' });
      await expect.poll(() => gateway.accounts(), PATIENCE).toEqual([]);
      expect(await runFoyer(['audit', 'verify'], environment)).toMatchObject({ code: 0 });
    },
  };
}

/** A small file system where this user may mount one, and otherwise a limit on the size of the server's own files. */
function smallDisk() {
  const folder = mkdtempSync(join(tmpdir(), 'foyer-disk-'));
  const isMounted = spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${DISK_BYTES}`, 'tmpfs', folder]).status === 0;
  onTestFinished(() => {
    if (isMounted) execFileSync('umount', [folder]);
    rmSync(folder, { recursive: true });
  });
  const ballast = join(folder, 'ballast');
  const limit = (pid: number, bytes: string) => execFileSync('prlimit', [`--pid=${pid}`, `--fsize=${bytes}:`]);
  return {
    folder,
    fill: (pid: number) =>
      isMounted ? expect(() => writeFileSync(ballast, Buffer.alloc(DISK_BYTES))).toThrow('ENOSPC') : limit(pid, '0'),
    free: (pid: number) => (isMounted ? rmSync(ballast) : limit(pid, 'unlimited')),
  };
}

async function throwawayPostgres() {
  const postgres = await startPostgres();
  onTestFinished(() => postgres.stop());
  return postgres;
}

test('while PostgreSQL is down guests and programs get a clear 503, and Foyer recovers without a restart', async () => {
  const postgres = await throwawayPostgres();
  const foyer = await openFoyer({ FOYER_DATABASE_URL: postgres.url, FOYER_SECRET_KEY });
  await postgres.restart(() => foyer.expectClearRefusals(), 'crash');
  await foyer.expectRecovery();
});

test('the same holds for a PostgreSQL that falls silent without closing its connections', async () => {
  const postgres = await throwawayPostgres();
  const link = await startDatabaseLink(postgres.url);
  const foyer = await openFoyer({ FOYER_DATABASE_URL: link.url, FOYER_SECRET_KEY });
  link.cut();
  await foyer.expectClearRefusals();
  await postgres.restart(undefined, 'crash');
  link.mend();
  await foyer.expectRecovery();
});

test('the same holds for a PostgreSQL that ends each connection in the instant of accepting it', async () => {
  const postgres = await throwawayPostgres();
  const link = await startDatabaseLink(postgres.url);
  const foyer = await openFoyer({ FOYER_DATABASE_URL: link.url, FOYER_SECRET_KEY });
  link.dismiss();
  await foyer.expectClearRefusals();
  link.mend();
  await foyer.expectRecovery();
});

test('the same holds for a full disk under SQLite', async () => {
  const disk = smallDisk();
  const foyer = await openFoyer({ FOYER_DATA_DIR: disk.folder });
  disk.fill(foyer.server.pid);
  await foyer.expectClearRefusals();
  disk.free(foyer.server.pid);
  await foyer.expectRecovery();
});

test('a database lost at any step of a start, or during a command, gives one clear line', async () => {
  const link = await startDatabaseLink((await throwawayPostgres()).url);
  const environment = { FOYER_DATABASE_URL: link.url, FOYER_SECRET_KEY, FOYER_HOST: '127.0.0.1', FOYER_PORT: '0' };
  for (const [words, ...args] of [
    ['from data_keys', 'serve'],
    ['from revisions', 'serve'],
    ['into key_holders', 'serve'],
    ['into jobs', 'serve'],
    ['from revisions', 'audit', 'verify'],
    ['audit_seals', 'audit', 'verify'],
  ]) {
    link.dismissAt(words!);
    expect(await runFoyer(args, environment), words).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^Foyer lost its database, or a disk is full: .+\n$/),
    });
    link.mend();
  }
});

test('a node that loses its database just after it began to listen stays up, and then offers the setup link', async () => {
  const link = await startDatabaseLink((await throwawayPostgres()).url);
  link.dismissAt('into staff_links');
  const server = await serveFoyer({ FOYER_DATABASE_URL: link.url, FOYER_SECRET_KEY });
  onTestFinished(async () => void (await server.stop('SIGKILL')));
  await expect.poll(async () => (await fetch(`${server.url}/readyz`)).status, PATIENCE).toBe(503);
  link.mend();
  await expect.poll(server.log, PATIENCE).toContain('/admin/first-start/');
  const [url] = /http\S+first-start\S+/.exec(server.log())!;
  expect((await fetch(url)).status).toBe(200);
});

test('such a node can be stopped while it waits', async () => {
  const link = await startDatabaseLink((await throwawayPostgres()).url);
  link.dismissAt('into staff_links');
  const server = await serveFoyer({ FOYER_DATABASE_URL: link.url, FOYER_SECRET_KEY });
  await expect.poll(async () => (await fetch(`${server.url}/readyz`)).status, PATIENCE).toBe(503);
  expect(await server.stop()).toBe(0);
});

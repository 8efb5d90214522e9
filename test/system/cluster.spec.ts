import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { Agent, getGlobalDispatcher, setGlobalDispatcher } from 'undici';
import { afterAll, beforeAll, expect, inject, test } from 'vitest';
import { SECOND, type Environment } from '#libs/runtime';
import { startSimulator, type Simulator } from '../../apps/simulator/index.js';
import { apiClient, type ApiClient } from '../support/api-client.js';
import { runFoyer, serveFoyer, type Listener } from '../support/foyer-process.js';
import { Guest, Hotel } from '../support/hotel.js';
import { startNginx, type Nginx } from '../support/nginx.js';
import { freePort } from '../support/free-port.js';
import { createDatabase } from '../support/postgres.js';
import { createKey, openHotel } from '../support/served-hotel.js';
import { Visitor } from '../support/visitor.js';

const PATIENCE = { timeout: 60 * SECOND, interval: 200 };
/** What is promised for a change to reach every node. */
const EVERYWHERE = { timeout: 5 * SECOND, interval: 100 };
/** Longer than the `fail_timeout` of deploy/nginx.conf, which nginx counts in whole seconds. */
const BACK_IN_SERVICE_MS = 5 * SECOND;
const dispatcher = getGlobalDispatcher();

let environment: Environment;
let nodes: Listener[] = [];
let apis: ApiClient[];
let nginx: Nginx;
let gateway: Simulator;
let database: pg.Client;
let code: string;

const serveOn = (port: number) => serveFoyer({ ...environment, FOYER_PORT: String(port) });
const guestAt = (origin: string, device = gateway.connect()) =>
  new Guest(origin, new Hotel(origin, '', 'hotel', gateway), device);
const inTurn = <T>(each: T[], turn: number) => each[turn % each.length]!;
const count = async (from: string) => Number((await database.query(`select count(*) from ${from}`)).rows[0].count);
const sell = (api: ApiClient) => api.post('/sales', { site: 'hotel', plan: 'day', tender: 'cash' });

beforeAll(async () => {
  const ports = await Promise.all([freePort(), freePort(), freePort()]);
  [nginx, gateway] = await Promise.all([startNginx(ports), startSimulator()]);
  setGlobalDispatcher(new Agent({ connect: { ca: nginx.certificate } }));
  environment = {
    FOYER_DATABASE_URL: await createDatabase(inject('postgresUrl')),
    FOYER_SECRET_KEY: 'a sample key that every node shares',
    FOYER_PUBLIC_URL: nginx.url,
    FOYER_TRUST_PROXY: 'loopback',
  };
  database = new pg.Client(environment.FOYER_DATABASE_URL);
  await database.connect();

  // Holding the migrations' lock until all three wait for it makes sure that they really do start together.
  await database.query(`select pg_advisory_lock(hashtextextended('migrations', 0))`);
  const starting = Promise.all(ports.map(serveOn));
  const waiting = `pg_locks join pg_database on database = oid where datname = current_database() and not granted`;
  for (let isUp = false; !isUp && (await count(waiting)) < 3;)
    isUp = Boolean(await Promise.race([starting, sleep(100)]));
  await database.query('select pg_advisory_unlock_all()');
  nodes = await starting;

  const key = await createKey(environment);
  apis = nodes.map(({ url }) => apiClient(url, key));
  code = await openHotel(apis[0]!, gateway);
}, 300 * SECOND);

afterAll(async () => {
  setGlobalDispatcher(dispatcher);
  await Promise.all([...nodes.map((node) => node.stop()), nginx?.stop(), gateway?.close(), database?.end()]);
});

test('nodes that start together on an empty database apply each migration once', async () => {
  expect(await count('migrations')).toBeGreaterThan(0);
  expect(await count('(select distinct name from migrations) as names')).toBe(await count('migrations'));
  for (const { url } of nodes) expect((await fetch(`${url}/readyz`)).status).toBe(200);
});

test('a form from one node is posted to another, and a third shows the status page', async () => {
  const guest = guestAt(nodes[0]!.url);
  const form = await guest.arrive();
  const visit = form.dom.querySelector('[name=visit]')!.getAttribute('value')!;
  gateway.calls.length = 0;
  const reply = await guestAt(nodes[1]!.url, guest.device).postLogin('voucher', { code, visit });
  expect([reply.status, guest.online]).toEqual([303, true]);
  expect(gateway.calls.map(({ op }) => op)).not.toContain('sid_get');

  const { pathname, search } = new URL(reply.location!, nginx.url);
  expect((await new Visitor(nodes[2]!.url).get(pathname + search)).text).toContain('You are online');
});

test("a device's wrong guesses add up across nodes", async () => {
  const device = gateway.connect();
  const guess = (turn: number, typed: string) =>
    guestAt(inTurn(nodes, turn).url, device).postLogin('voucher', { code: typed });
  for (let turn = 0; turn < 10; turn++) expect((await guess(turn, `WRONG${turn}`)).status).toBe(422);
  for (let turn = 0; turn < 3; turn++) expect((await guess(turn, code)).status).toBe(429);
});

test('devices that race through different nodes get no more places than the pass has', async () => {
  await apis[0]!.ok('post', '/plans', {
    slug: 'two',
    name: 'Two',
    durationMinutes: 60,
    devices: 2,
    gatewayPlan: 'Basic',
  });
  const { id } = await apis[0]!.ok('post', '/voucher-batches', { name: 'Race', plan: 'two', count: 1 });
  const [voucher] = await apis[1]!.items(`/voucher-batches/${id}/vouchers`);
  const guests = Array.from({ length: 12 }, (_, turn) => guestAt(inTurn(nodes, turn).url));
  await Promise.all(guests.map((guest) => guest.postLogin('voucher', { code: voucher.code })));
  // A login that takes over five seconds is answered before it is settled.
  await expect.poll(() => count('slots where attempt_at is not null'), PATIENCE).toBe(0);
  expect(guests.filter(({ online }) => online)).toHaveLength(2);
});

test('sales made at once on every node get consecutive receipt numbers, and a repeated one is made once', async () => {
  const before = await count('sales');
  const sold = await Promise.all(
    Array.from({ length: 30 }, (_, turn) => sell(inTurn(apis, turn)).set('Idempotency-Key', `sale ${turn % 20}`)),
  );
  expect(sold.map(({ status }) => status)).toEqual(sold.map(() => 201));
  const counters = sold.map(({ body }) => Number(/\d+$/.exec(body.receiptNumber)![0]) - before);
  expect(counters.slice(20)).toEqual(counters.slice(0, 10));
  expect(counters.slice(0, 20).sort((a, b) => a - b)).toEqual(Array.from({ length: 20 }, (_, index) => index + 1));
});

test('each job is run by one node', async () => {
  const { body: sale } = await sell(apis[0]!);
  const guests = Array.from({ length: 6 }, (_, turn) => guestAt(inTurn(nodes, turn).url));
  for (const guest of guests) await guest.postLogin('voucher', { code: sale.vouchers[0].code });
  const accounts = gateway.accounts().length;
  gateway.calls.length = 0;
  // Slow enough for the other nodes to look for work while it runs.
  gateway.faults.slow(600);
  await apis[1]!.ok('post', `/vouchers/${sale.vouchers[0].id}/revoke`, { reason: 'Lost' });
  await expect.poll(() => gateway.accounts().length, PATIENCE).toBe(accounts - guests.length);
  gateway.faults.clear();
  expect(gateway.calls.filter(({ op }) => op === 'auth_logout')).toHaveLength(guests.length);
  expect(guests.some(({ online }) => online)).toBe(false);
});

test('a revoked key and a changed site take effect on every node within five seconds', async () => {
  const { id, key } = await apis[0]!.ok('post', '/api-keys', { name: 'Short-lived', role: 'auditor' });
  const seen = () =>
    Promise.all(
      nodes.map(async ({ url }) => ({
        key: (await apiClient(url, key).get('/plans')).status,
        isRenamed: (await guestAt(url).arrive()).html.includes('Renamed Hotel'),
      })),
    );
  expect(await seen()).toEqual(nodes.map(() => ({ key: 200, isRenamed: false })));
  await Promise.all([
    apis[1]!.ok('post', `/api-keys/${id}/revoke`),
    apis[2]!.ok('patch', '/sites/hotel', { name: 'Renamed Hotel' }),
  ]);
  await expect.poll(seen, EVERYWHERE).toEqual(nodes.map(() => ({ key: 401, isRenamed: true })));
});

test('a rolling restart under load fails no login, and nginx logs no SID, code or ticket', async () => {
  const [failures, secrets] = [[] as string[], [code]];
  let [logins, isOver] = [0, false];
  const crowd = Array.from({ length: 4 }, async () => {
    for (; !isOver; logins++) {
      const guest = guestAt(nginx.url);
      const reply = await guest.logIn('voucher', { code });
      const page = await reply.follow();
      if (reply.status !== 303 || page.status !== 200 || !guest.online) failures.push(`${reply.status} ${page.text}`);
      secrets.push(guest.device.sid(), ...new URL(page.url).searchParams.values());
      await sleep(100);
    }
  }).map((guests) => guests.catch((error: unknown) => failures.push(String(error))));

  // With replies this slow, every node is stopped in the middle of logins.
  gateway.faults.slow(100);
  for (const [index, node] of nodes.entries()) {
    const before = logins;
    if (index > 0) await sleep(BACK_IN_SERVICE_MS);
    await expect.poll(() => logins - before + failures.length, PATIENCE).toBeGreaterThan(crowd.length);
    expect(await node.stop()).toBe(0);
    nodes[index] = await serveOn(node.port);
  }
  isOver = true;
  await Promise.all(crowd);
  gateway.faults.clear();
  expect(failures).toEqual([]);
  expect(logins).toBeGreaterThan(12);

  await new Visitor(nginx.url).get(`/login/hotel?code=${code}`);
  await new Visitor(nginx.url).get(`/admin/welcome/${code}`);
  await new Visitor(nginx.plainUrl).get(`/login/hotel?code=${code}`);
  await expect.poll(nginx.logs, PATIENCE).toContain('GET /login/hotel 308');
  const logs = nginx.logs();
  expect(logs).toMatch(/POST \/login\/hotel 303/);
  expect(logs).toMatch(/node_status="502, /);
  expect(secrets.length).toBeGreaterThan(2 * logins);
  expect(secrets.filter((secret) => secret.length > 5 && logs.includes(secret))).toEqual([]);
});

test('the audit seal covers what every node wrote, and verifies', async () => {
  const entries = await count('audit_entries');
  await expect.poll(() => count('audit_seals'), PATIENCE).toBeGreaterThanOrEqual(entries);
  expect(await runFoyer(['audit', 'verify'], environment)).toMatchObject({ code: 0 });
});

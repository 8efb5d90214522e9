import type { ServerResponse } from 'node:http';
import { Webhook } from 'standardwebhooks';
import { afterEach, expect, test, vi } from 'vitest';
import { Database, sql } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { DAY, SECOND } from '#libs/runtime';
import { record } from '../support/audit.js';
import { useFoyer } from '../support/foyer.js';
import { startReceiver } from '../support/receiver.js';

const foyer = useFoyer();
const mac = '02:00:00:00:00:0A';
const logOut = (count = 1) => record(foyer, { mac }, ...Array.from({ length: count }, () => ({ action: 'logout' })));

async function subscribe(events = ['logout']) {
  const receiver = await startReceiver();
  const { id, secret } = await foyer.api.ok('post', '/webhooks', { url: receiver.url, events });
  const path = `/webhooks/${id}`;
  return {
    receiver,
    secret,
    path,
    deliveries: (query = '') => foyer.api.items(`${path}/deliveries${query}`),
    verified: (key = secret) => receiver.requests.map(({ body, headers }) => new Webhook(key).verify(body, headers)),
  };
}

afterEach(async () => {
  for (const { id } of await foyer.api.items('/webhooks')) await foyer.api.delete(`/webhooks/${id}`).expect(204);
  await foyer.settle();
  foyer.clock.set(Date.now());
});

test('a receiver gets the events that it asked for, signed, from its creation on', async () => {
  const { id: siteId, slug } = await foyer.addHotel();
  await record(foyer, { mac }, { action: 'login.succeeded', siteId });
  foyer.clock.advance(1);
  const { verified, deliveries } = await subscribe(['login.succeeded']);
  const login = {
    action: 'login.succeeded',
    siteId,
    method: 'member',
    details: { plan: 'day' },
    personal: { name: 'Zoë 🏨' },
  };
  await record(foyer, { mac }, login, { action: 'logout', siteId });
  await foyer.settle();

  expect(verified()).toEqual([
    {
      type: 'login.succeeded',
      timestamp: expect.stringMatching(/Z$/),
      data: {
        entryId: expect.any(Number),
        site: slug,
        actor: 'guest',
        method: 'member',
        mac,
        plan: 'day',
        name: 'Zoë 🏨',
      },
    },
  ]);
  expect(await deliveries()).toMatchObject([{ status: 'delivered', attempts: 1, responseStatus: 200, dueAt: null }]);
});

test('the secret is shown once and stored encrypted, and the audit log has no path of the receiver', async () => {
  const { secret, path } = await subscribe();
  const stored = await foyer.get(Database).read.all(sql`select * from webhooks`);
  const audit = JSON.stringify(await foyer.api.items('/audit'));
  expect(JSON.stringify([stored, await foyer.api.ok('get', path), audit])).not.toContain(secret.slice(6));
  expect(audit).not.toContain('a-token');
});

test('a failed delivery is tried again after five seconds, under the same id, and across a restart', async () => {
  const { receiver, deliveries } = await subscribe();
  receiver.answer = (response) => response.writeHead(500).end();
  await logOut();
  await foyer.settle();
  const [waiting] = await deliveries();
  expect(waiting).toMatchObject({ status: 'pending', responseStatus: 500 });
  expect(Date.parse(waiting.dueAt) - Date.parse(waiting.attemptedAt)).toBe(5 * SECOND);

  receiver.answer = (response) => response.writeHead(204).end();
  await foyer.restart();
  await foyer.settle(5 * SECOND);
  expect(await deliveries()).toMatchObject([{ status: 'delivered', error: null }]);
  expect(new Set(receiver.requests.map(({ headers }) => headers['webhook-id']))).toEqual(new Set([waiting.id]));
});

test('a delivery is given up after eleven attempts, can be replayed, and is forgotten after thirty days', async () => {
  const { receiver, deliveries, path } = await subscribe();
  receiver.answer = (response) => response.destroy();
  await logOut(2);
  for (let day = 0; day < 13; day++) await foyer.settle(DAY);
  const failed = await deliveries('?status=failed');
  expect(failed).toMatchObject([{ attempts: 11 }, { attempts: 11, responseStatus: null, error: expect.any(String) }]);

  receiver.answer = (response) => response.end();
  await foyer.api.ok('post', `${path}/deliveries/${failed[0].id}/replay`);
  expect(await foyer.api.ok('post', `${path}/replay`)).toEqual({ replayed: 1 });
  await foyer.settle();
  expect(await deliveries('?status=delivered')).toHaveLength(2);
  await foyer.settle(20 * DAY);
  expect(await deliveries()).toEqual([]);
});

test('a redirect is not followed', async () => {
  const [{ receiver, deliveries }, elsewhere] = [await subscribe(), await startReceiver()];
  receiver.answer = (response) => response.writeHead(307, { location: elsewhere.url }).end();
  await logOut();
  await foyer.settle();
  expect(await deliveries()).toMatchObject([{ status: 'pending', error: 'Redirects are not followed.' }]);
  expect(elsewhere.requests).toEqual([]);
});

test('a paused webhook keeps its events for later', async () => {
  const { receiver, path } = await subscribe();
  await foyer.api.ok('patch', path, { paused: true });
  expect(await foyer.api.ok('patch', path, { description: 'CRM' })).toMatchObject({ pausedAt: expect.any(String) });
  await logOut();
  await foyer.settle();
  expect(receiver.requests).toHaveLength(0);
  await foyer.api.ok('patch', path, { paused: false });
  await foyer.settle();
  expect(receiver.requests).toHaveLength(1);
});

test('a test event goes to one webhook, and a renewed secret signs beside the old one for a day', async () => {
  const [{ receiver, verified, path }, other] = [await subscribe(), await subscribe()];
  const { secret } = await foyer.api.ok('post', `${path}/secret`);
  await foyer.api.post(`${path}/test`).expect(202);
  await foyer.settle();
  expect([...verified(), ...verified(secret)]).toMatchObject([{ type: 'webhook.tested' }, { type: 'webhook.tested' }]);
  expect(other.receiver.requests).toEqual([]);

  await logOut();
  await foyer.settle(DAY);
  expect(receiver.requests.map(({ headers }) => headers['webhook-signature']!.split(' ').length)).toEqual([2, 1]);
});

test('only owners set webhooks, for known events, and no more than twenty', async () => {
  const body = { url: (await startReceiver()).url, events: ['logout'] };
  await (await foyer.apiAs('manager')).post('/webhooks', body).expect(403);
  await foyer.api.post('/webhooks', { ...body, events: ['plan.created'] }).expect(422);
  await foyer.api.post('/webhooks', { ...body, events: [] }).expect(422);
  const replies = await Promise.all(Array.from({ length: 21 }, () => foyer.api.post('/webhooks', body)));
  expect(replies.filter(({ status }) => status !== 201)).toMatchObject([{ status: 409 }]);
});

test('a receiver that hangs delays no other, and a stop in mid-attempt loses nothing', async () => {
  const [slow, quick] = [await subscribe(), await subscribe()];
  const held: ServerResponse[] = [];
  slow.receiver.answer = (response) => held.push(response);
  await foyer.get(Database).write((tx) => tx.run(sql`delete from jobs where kind = 'audit.seal'`));
  await foyer.get(Jobs).start();

  await logOut(100);
  await vi.waitUntil(() => held.length > 0, { timeout: 20_000 });
  await logOut(50);
  await vi.waitUntil(() => quick.receiver.requests.length === 150, { timeout: 20_000 });
  expect(await slow.deliveries('?status=delivered')).toEqual([]);

  await foyer.restart();
  slow.receiver.answer = (response) => response.end();
  await foyer.settle(30 * SECOND);
  expect(await slow.deliveries('?status=delivered')).toHaveLength(150);
});

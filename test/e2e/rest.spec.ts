import { randomUUID } from 'node:crypto';
import supertest from 'supertest';
import { describe, expect, it } from 'vitest';
import { ApiKeys } from '#libs/api-keys';
import { Database, sql } from '#libs/database';
import { KeptReplies, type Reply } from '../../apps/server/api/rest/kept-replies.js';
import { apiClient } from '../support/api-client.js';
import { owner, useFoyer } from '../support/foyer.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
const plan = (slug: string) => ({ slug, name: 'Day', durationMinutes: 1440, devices: 2, gatewayPlan: 'Basic' });

describe('keys', () => {
  it('a call without a key gets a problem document', async () => {
    const response = await supertest(foyer.url).get('/api/v1/plans');
    expect(response.status).toBe(401);
    expect(response.type).toBe('application/problem+json');
    expect(response.body).toMatchObject({
      status: 401,
      title: 'Unauthorized',
      requestId: response.headers['x-request-id'],
    });
  });

  it('a key is stored hashed, and stops working when revoked', async () => {
    const { id, key } = await foyer.get(ApiKeys).create(owner, { name: 'till', role: 'desk', siteIds: null });
    await apiClient(foyer.url, key).get('/plans').expect(200);
    expect(JSON.stringify(await foyer.get(Database).read.all(sql`select * from api_keys`))).not.toContain(key.slice(6));
    await foyer.get(ApiKeys).revoke(owner, id);
    await apiClient(foyer.url, key).get('/plans').expect(401);
  });

  it('a key acts only within its role and sites', async () => {
    const [mine, other] = [await foyer.addHotel(), await foyer.addHotel()];
    const manager = await foyer.apiAs('manager', [mine]);
    expect((await manager.items('/sites')).map(({ slug }) => slug)).toEqual([mine.slug]);
    await manager.patch(`/sites/${mine.slug}`, { name: 'Renamed' }).expect(200);
    await manager.patch(`/sites/${other.slug}`, { name: 'Renamed' }).expect(403);
    await manager.patch(`/sites/${mine.slug}`, { gateway: { legacyTls: true } }).expect(403);
    await manager.post('/plans', plan('theirs')).expect(403);
  });
});

describe('lists', () => {
  it('pages by cursor without gaps, and comes whole as CSV', async () => {
    for (const slug of ['list-a', 'list-b', 'list-c'])
      await foyer.api.ok('post', '/plans', { ...plan(slug), name: '=1+1' });
    const first = await foyer.api.ok('get', '/plans?limit=2&cursor=list');
    const second = await foyer.api.ok('get', `/plans?limit=1&cursor=${first.next}`);
    expect([...first.items, ...second.items].map(({ slug }) => slug)).toEqual(['list-a', 'list-b', 'list-c']);

    const csv = await foyer.api.get('/plans?limit=1').accept('text/csv');
    expect(csv.text.match(/list-[abc],'=1\+1/g)).toHaveLength(3);
    await foyer.api.get('/plans?limit=1001').expect(422);
  });

  it.each([
    ['Text/CSV; charset=utf-8', 'text/csv'],
    ['application/json;q=0.9, text/csv', 'text/csv'],
    ['application/json, text/csv;q=0.5', 'application/json'],
    ['text/csv;q=0, */*', 'application/json'],
  ])('answers "Accept: %s" with %s', async (accept, type) => {
    expect((await foyer.api.get('/plans').set('Accept', accept)).type).toBe(type);
  });
});

describe('Idempotency-Key', () => {
  const post = (key: string, body: object) => foyer.api.post('/plans', body).set('Idempotency-Key', key);

  it('repeats the first reply, even to requests that overlap it', async () => {
    const replies = await Promise.all([1, 2, 3].map(() => post('k1', plan('once'))));
    expect(replies.map(({ status }) => status)).toEqual([201, 201, 201]);
    expect(new Set(replies.map(({ body }) => body.id)).size).toBe(1);
    expect(JSON.stringify(await foyer.get(Database).read.all(sql`select * from kept_replies`))).not.toContain(
      replies[0]!.body.id,
    );
  });

  it('refuses the same key with another request, and frees it after a refusal', async () => {
    await post('k2', { slug: 'incomplete' }).expect(422);
    await post('k2', plan('complete')).expect(201);
    await post('k2', plan('different')).expect(422);
  });

  it('lets a retry take over from a node that died fifteen seconds ago', async () => {
    const once = (body: string) => foyer.get(KeptReplies).once('k3', '', () => Promise.resolve({ status: 201, body }));
    await once('first');
    await foyer.get(Database).write((tx) => tx.run(sql`update kept_replies set sealed_reply = null`));
    foyer.clock.advance(15_001);
    expect((await once('second')).body).toBe('second');
  });

  /** Sends a request, leaves its key as a crash just after the change would, and sends it again. */
  async function acrossACrash(path: string, body?: object) {
    const key = randomUUID();
    const send = () => foyer.api.post(path, body).set('Idempotency-Key', key);
    const first = await send();
    expect(first.ok).toBe(true);
    await foyer.get(Database).write((tx) => tx.run(sql`update kept_replies set sealed_reply = null`));
    foyer.clock.advance(15_001);
    return [first, await send()] as const;
  }

  it('gives the same batch to a retry after a crash', async () => {
    const [first, retry] = await acrossACrash('/voucher-batches', {
      name: 'Once',
      plan: await foyer.addPlan(),
      count: 3,
    });
    expect([retry.status, retry.body]).toEqual([201, first.body]);
    expect((await foyer.api.items('/voucher-batches')).filter(({ name }) => name === 'Once')).toHaveLength(1);
  });

  it('gives no second key, webhook, secret or extension to a retry after a crash, and says why', async () => {
    const [hotel, voucher] = [await foyer.addHotel(), await makeVoucher(foyer)];
    await hotel.guest().logIn('voucher', { code: voucher.code });
    const [{ passId }] = await foyer.api.items(`/sessions?site=${hotel.slug}`);
    const hook = { url: `${foyer.url}/nowhere`, events: ['sale.created'] };
    const { id } = await foyer.api.ok('post', '/webhooks', hook);
    for (const [path, body, action] of [
      ['/api-keys', { name: 'Till', role: 'desk' }, 'api-key.created'],
      ['/webhooks', hook, 'webhook.created'],
      [`/webhooks/${id}/secret`, undefined, 'webhook.secret-renewed'],
      [`/vouchers/${voucher.id}/extend`, { minutes: 30 }, 'voucher.extended'],
      [`/passes/${passId}/extend`, { minutes: 30 }, 'voucher.extended'],
    ] as const) {
      const entries = () => foyer.api.items(`/audit?action=${action}`);
      const before = (await entries()).length;
      const [, retry] = await acrossACrash(path, body);
      const after = await entries();
      expect([retry.status, retry.body.code, after.length]).toEqual([409, 'already-done', before + 1]);
      expect(retry.body.detail).toContain(after[0].subject);
    }
  });

  it('remembers the change of a request that then failed', async () => {
    const [replies, db] = [foyer.get(KeptReplies), foyer.get(Database)];
    const failing = replies.once('k7', '', async (attempt) => {
      await db.write((tx) => attempt.note(tx, 'voucher-batch:1'));
      throw new Error('The disk is full.');
    });
    await expect(failing).rejects.toThrow('full');
    const retry = await replies.once('k7', '', ({ changed }) => Promise.resolve({ status: 201, body: changed }));
    expect(retry.body).toBe('voucher-batch:1');
  });

  it('does not let a retry overtake a request that is merely slow', async () => {
    const [replies, db] = [foyer.get(KeptReplies), foyer.get(Database)];
    let retry: Promise<Reply> | undefined;
    await replies.once('k4', '', async () => {
      foyer.clock.advance(120_000);
      const renewed = sql`select 1 from kept_replies where created_at >= ${foyer.clock.now()}`;
      await expect.poll(() => db.read.one(renewed)).toBeDefined();
      retry = replies.once('k4', '', () => Promise.resolve({ status: 201, body: 'second' }));
      return { status: 201, body: 'first' };
    });
    expect((await retry)?.body).toBe('first');
  });

  const upload = (key: string, rows: string[]) =>
    foyer.api
      .post('/members/import')
      .set('Idempotency-Key', key)
      .type('text/csv')
      .send(['username,password,plan', ...rows].join('\n'));

  it('tells two files of one length apart', async () => {
    const slug = await foyer.addPlan();
    const first = await upload('k5', [`ann,secret,${slug}`]).expect(200);
    await upload('k5', [`ann,secret,${slug}`]).expect(200, first.body);
    const other = await upload('k5', [`bob,secret,${slug}`]).expect(422);
    expect(other.body.detail).toContain('different request');
  });

  it('repeats the address of the job to follow', async () => {
    const slug = await foyer.addPlan();
    const rows = Array.from({ length: 101 }, (_, row) => `guest${row},secret,${slug}`);
    const { body } = await upload('k6', rows).expect(202);
    await upload('k6', rows).expect(202).expect('location', `/api/v1/member-imports/${body.id}`);
  });
});

describe('input as other systems write it', () => {
  it('takes a blank name or e-mail address for none', async () => {
    const member = { username: 'blank', password: 'secret', plan: await foyer.addPlan(), name: ' ', email: '' };
    expect(await foyer.api.ok('post', '/members', member)).toMatchObject({ name: null, email: null });
  });

  it('takes a blank secret or fingerprint of a new site for none', async () => {
    const hotel = await foyer.addHotel({ gateway: { secret: '', certificateSha256: '' } }, { tls: false });
    expect((await foyer.api.ok('get', `/sites/${hotel.slug}`)).gateway).toMatchObject({ certificateSha256: null });
  });

  it.each([
    ['2099-01-01t12:00:00z', '2099-01-01T12:00:00.000Z'],
    ['9999-12-31T23:59:59-05:00', '9999-12-31T23:59:59.999Z'],
  ])('takes the time %s and writes it back in RFC 3339', async (redeemBy, written) => {
    const batch = { name: 'Late', plan: await foyer.addPlan(), count: 1, redeemBy };
    expect((await foyer.api.ok('post', '/voucher-batches', batch)).redeemBy).toBe(written);
  });
});

describe('bad input', () => {
  it.each([
    ['/api/v1/plans/%ff', 'application/problem+json'],
    [`/api/v1/plans/${'x'.repeat(1001)}`, 'application/problem+json'],
    ['/login/%ff', 'text/html'],
    ['/admin/sites/%ff', 'text/html'],
  ])('refuses a path that the router cannot read in the form that its reader expects (%#)', async (path, type) => {
    const response = await supertest(foyer.url).get(path);
    expect([response.status, response.type]).toEqual([400, type]);
  });

  it('names each wrong field', async () => {
    const { body } = await foyer.api
      .post('/plans', { ...plan('x'), devices: '2', name: undefined, colour: 'red' })
      .expect(422);
    expect(body.errors).toEqual([
      { field: 'name', detail: 'This is required.' },
      { field: 'devices', detail: 'This must be a number.' },
      { field: '', detail: 'Unknown field: colour.' },
    ]);
  });

  it.each([
    ['broken JSON', '{"slug":', 400],
    ['a NUL', '{"name":"a\\u0000"}', 400],
    ['half a surrogate pair', '{"name":"\\ud800"}', 400],
    ['a list for an object', '[]', 422],
    ['null', 'null', 422],
    ['two megabytes', `{"name":"${'x'.repeat(2 ** 21)}"}`, 413],
  ])('refuses %s', async (_, body, status) => {
    const response = await foyer.api.post('/plans').type('json').send(body);
    expect([response.status, response.type]).toEqual([status, 'application/problem+json']);
  });

  it('refuses other media types, broken URLs and unknown paths', async () => {
    await foyer.api.post('/plans').type('text/plain').send('slug').expect(415);
    await foyer.api.get('/plans/a%00').expect(400);
    await foyer.api.get('/sites?search=%E0%A4').expect(400);
    await foyer.api
      .get('/nothing')
      .expect(404)
      .expect('content-type', /problem/);
  });
});

it('the OpenAPI document needs no key and describes bodies', async () => {
  const { body } = await supertest(foyer.url).get('/api/v1/openapi.json').expect(200);
  expect(body.paths['/plans'].post.requestBody.content['application/json'].schema.required).toContain(
    'durationMinutes',
  );
  expect(
    body.paths['/sites/{site}'].get.responses[200].content['application/json'].schema.properties.createdAt.format,
  ).toBe('date-time');
});

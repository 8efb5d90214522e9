import { expect, test } from 'vitest';
import { AuditStream } from '#libs/audit';
import { AuditLog } from '#libs/audit-log';
import { HOUR } from '#libs/runtime';
import { record } from '../support/audit.js';
import { owner, useFoyer } from '../support/foyer.js';

const foyer = useFoyer();
const mac = '02:00:00:00:00:0A';
const actions = async (query: string, api = foyer.api) =>
  (await api.items(`/audit?${query}`)).map(({ action }) => action);

test('entries come newest first, and each filter narrows them', async () => {
  const { id: siteId, slug } = await foyer.addHotel();
  await record(foyer, { mac, address: '192.0.2.7' }, { action: 'login.failed', outcome: 'failure', siteId });
  foyer.clock.advance(HOUR);
  const between = new Date(foyer.clock.now() - 1).toISOString();
  await record(foyer, { mac }, { action: 'login.succeeded', siteId, subject: 'voucher:1' });
  await record(foyer, owner, { action: 'voucher.revoked', siteId, subject: 'voucher:1' });

  const at = `site=${slug}`;
  expect(await actions(at)).toEqual(['voucher.revoked', 'login.succeeded', 'login.failed', 'site.created']);
  expect(await actions(`${at}&from=${between}`)).toEqual(['voucher.revoked', 'login.succeeded']);
  expect(await actions(`${at}&to=${between}&actor=Guest`)).toEqual(['login.failed']);
  expect(await actions(`${at}&actor=system:test`)).toEqual(['voucher.revoked']);
  expect(await actions(`${at}&action=login.succeeded`)).toEqual(['login.succeeded']);
  expect(await actions('subject=voucher:1')).toEqual(['voucher.revoked', 'login.succeeded']);
  expect(await actions('mac=0200.0000.000a&outcome=success')).toEqual(['login.succeeded']);
  expect(await foyer.api.items('/audit?outcome=failure')).toMatchObject([
    { action: 'login.failed', actor: 'guest', site: slug, mac, address: '192.0.2.7', at: expect.stringMatching(/Z$/) },
  ]);
  expect(await foyer.get(AuditLog).actions(owner)).toEqual(expect.arrayContaining(['login.failed', 'site.created']));
});

test('paging neither skips nor repeats entries of the same instant', async () => {
  await record(foyer, {}, ...Array.from({ length: 25 }, () => ({ action: 'test.paged' })));
  const ids = [];
  for (let cursor = ''; cursor !== null;) {
    const page = await foyer.api.ok('get', `/audit?action=test.paged&limit=4&cursor=${cursor}`);
    ids.push(...page.items.map(({ id }: { id: number }) => id));
    cursor = page.next;
  }
  expect(ids).toHaveLength(25);
  expect(new Set(ids).size).toBe(25);
});

test("a manager reads their own sites' entries only, and the desk none", async () => {
  const [own, other] = [await foyer.addHotel(), await foyer.addHotel()];
  const manager = await foyer.apiAs('manager', [own]);
  expect(new Set((await manager.items('/audit')).map(({ site }) => site))).toEqual(new Set([own.slug]));
  await manager.get(`/audit?site=${other.slug}`).expect(403);
  await manager.get('/audit/seal').expect(403);
  await (await foyer.apiAs('desk')).get('/audit').expect(403);
});

test.each(['from=yesterday', 'mac=nonsense', 'outcome=maybe', 'site=nowhere', 'cursor=x', 'action=a&action=b'])(
  'the filter %s is refused',
  (query) => foyer.api.get(`/audit?${query}`).expect(422),
);

test('an export is itself an entry', async () => {
  const { text } = await foyer.api.get('/audit?action=site.created').accept('text/csv').expect(200);
  expect(text).toContain('id,at,action,actor,site,outcome');
  expect(await foyer.api.items('/audit?action=audit.exported')).toMatchObject([
    { details: { filter: { action: 'site.created' } } },
  ]);
});

test('staff can have the chain verified in the background', async () => {
  expect(await foyer.api.ok('post', '/audit/verify')).toMatchObject({ checking: true, lastCheck: null });
  await foyer.settle();
  expect(await foyer.api.ok('get', '/audit/seal')).toMatchObject({ checking: false, lastCheck: { fault: null } });
});

test('a follower gets each entry once and in order, across a failure and a restart', async () => {
  const seen: unknown[] = [];
  let failing = true;
  const follow = () =>
    foyer.get(AuditStream).follow({
      name: 'test',
      actions: ['test.followed'],
      async handle(tx, entries) {
        if (failing) throw new Error('not now');
        tx.afterCommit(() => seen.push(...entries.map(({ details }) => details?.number)));
      },
    });
  const numbers = Array.from({ length: 1000 }, (_, number) => number);
  const happenings = numbers.map((number) => ({ action: 'test.followed', details: { number } }));

  follow();
  await record(foyer, {}, ...happenings.slice(0, 900));
  await foyer.settle();
  failing = false;
  await foyer.settle();
  await record(foyer, {}, ...happenings.slice(900));
  await foyer.restart();
  follow();
  await foyer.settle();
  expect(seen).toEqual(numbers);
});

test('nodes that feed a follower at the same moment give it each entry once', async () => {
  await record(foyer, {}, ...Array.from({ length: 30 }, () => ({ action: 'test.shared' })));
  await foyer.settle();
  const [stream, seen] = [foyer.get(AuditStream), [] as number[]];
  stream.follow({
    name: 'shared',
    actions: ['test.shared'],
    handle: async (_, entries) => void seen.push(...entries.map(({ id }) => id)),
  });
  await Promise.all(
    [1, 2, 3].map(async () => {
      while (await stream.advance());
    }),
  );
  expect([seen.length, new Set(seen).size]).toEqual([30, 30]);
});

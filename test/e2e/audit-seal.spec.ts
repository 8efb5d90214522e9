import fc from 'fast-check';
import { afterEach, beforeEach, expect, inject, onTestFinished, test, vi } from 'vitest';
import { Audit, AuditEraser, parseHead, Verifier } from '#libs/audit';
import { Database, Sql, sql } from '#libs/database';
import { auditCommand } from '../../apps/cli/audit.js';
import { record } from '../support/audit.js';
import { useFoyer } from '../support/foyer.js';

const foyer = useFoyer();
const guest = { mac: '02:00:00:00:00:0A', address: '192.0.2.7' };
const db = () => foyer.get(Database);
const tamper = (statement: string) => db().write((tx) => tx.run(new Sql(statement, [])));
const verify = (head?: string) => foyer.get(Verifier).verify(head ? parseHead(head) : undefined);
const erase = (id: number) => db().write((tx) => foyer.get(AuditEraser).erase(tx, sql`id = ${id}`, 10));
const retire = (site: string, before = foyer.clock.now() + 1) =>
  db().write((tx) => foyer.get(AuditEraser).retire(tx, site, before, 1000));
const loggedHead = () => JSON.parse(foyer.logged.findLast((line) => line.includes('audit sealed'))!).head;

/** Starts a new chain with one entry for each letter, which names its site, and returns their ids. */
async function chainOf(sites: string) {
  for (const table of ['entries', 'seals', 'gaps', 'followers']) await tamper(`delete from audit_${table}`);
  await record(
    foyer,
    guest,
    ...[...sites].map((siteId) => ({ action: 'test.done', siteId, details: { n: 1 }, personal: { name: 'Sample' } })),
  );
  await foyer.settle(60_000);
  await tamper('delete from audit_gaps');
  return (await db().read.all<{ id: number }>(sql`select id from audit_entries order by id`)).map(({ id }) => id);
}

let ids: number[];
beforeEach(async () => void (ids = await chainOf('abcabc')));
afterEach(() => void vi.unstubAllEnvs());

test('a long chain verifies, and its head is in the log', async () => {
  await chainOf('ab'.repeat(400));
  await foyer.settle(60_000);
  expect(await verify(loggedHead())).toEqual({ entries: 800, head: loggedHead(), fault: null });
});

test.each([
  'at = at + 1',
  ...['action', 'outcome', 'actor', 'site_id', 'subject', 'method', 'reason', 'mac', 'address'].map(
    (column) => `${column} = 'x'`,
  ),
  `details = '{"n":2}'`,
  `personal = '{}'`,
  'mac = null, address = null, personal = null',
])('setting %s is found', async (change) => {
  await tamper(`update audit_entries set ${change} where id in (${ids[2]}, ${ids[4]})`);
  expect((await verify()).fault).toMatchObject({ kind: 'altered', entryId: ids[2] });
});

test.each([0, 3, 5])('removing the entry at %i is found', async (index) => {
  await tamper(`delete from audit_entries where id = ${ids[index]}`);
  expect((await verify()).fault).toMatchObject({ kind: 'removed', entryId: ids[index] });
});

test('removing an entry with its seal is found, even if the rest is numbered anew', async () => {
  await tamper(`delete from audit_entries where id = ${ids[4]}`);
  await tamper('delete from audit_seals where place = 5');
  expect((await verify()).fault).toMatchObject({ kind: 'removed', entryId: ids[4] });
  await tamper('update audit_seals set place = 5 where place = 6');
  expect((await verify()).fault).toMatchObject({ entryId: ids[5] });
});

test('an entry slipped in among sealed ones is found, and is never sealed', async () => {
  await retire('a');
  await retire('b');
  await tamper(`insert into audit_entries (id, at, action, outcome, actor) values (${ids[0]}, 1, 'x', 'success', 'x')`);
  await foyer.settle();
  expect((await verify()).fault).toMatchObject({ kind: 'inserted', entryId: ids[0] });
});

test('a cut-off end is found with a head from the log, also after the log has grown again', async () => {
  const { head } = await verify();
  await tamper(`delete from audit_entries where id >= ${ids[4]}`);
  await tamper('delete from audit_seals where place >= 5');
  expect((await verify()).fault).toBeNull();
  expect((await verify(head)).fault?.kind).toBe('cut-off');
  await record(foyer, guest, { action: 'a' }, { action: 'b' }, { action: 'c' });
  await foyer.settle();
  expect((await verify(head)).fault?.kind).toBe('cut-off');
});

test('any mix of erasure and retention keeps the head, and the chain shrinks to one seal', async () => {
  const sites = fc.string({ unit: fc.constantFrom('a', 'b', 'c'), minLength: 1, maxLength: 20 });
  const order = fc.shuffledSubarray(['a', 'b', 'c'], { minLength: 3 });
  const property = fc.asyncProperty(sites, order, fc.nat(), async (letters, retired, erased) => {
    const made = await chainOf(letters);
    const { head } = await verify();
    expect(await erase(made[erased % made.length]!)).toBe(1);
    for (const site of retired) {
      expect(await verify(head)).toMatchObject({ head, fault: null });
      await retire(site);
    }
    expect(await verify(head)).toEqual({ entries: 0, head, fault: null });
    expect(await db().read.all(sql`select place from audit_seals`)).toHaveLength(1);
  });
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test('a retirement cannot be forged or stretched without the key', async () => {
  await retire('b');
  await tamper(`delete from audit_entries where id = ${ids[3]}`);
  await tamper(
    `update audit_seals set retired_after = (select '3:' || link from audit_seals where place = 3) where place >= 4 and place <= 5`,
  );
  expect((await verify()).fault).toMatchObject({ kind: 'removed', entryId: ids[3] });
  await tamper('delete from audit_seals where place = 4');
  expect((await verify()).fault).toMatchObject({ kind: 'removed', entryId: ids[3] });
});

test('neither retention nor erasure covers up an entry that was altered to attract it', async () => {
  await tamper(`update audit_entries set at = 1 where id = ${ids[3]}`);
  expect(await retire('a', 2)).toBe(1);
  expect((await verify()).fault).toMatchObject({ kind: 'removed', entryId: ids[3] });
  await tamper(`update audit_entries set mac = 'another' where id = ${ids[1]}`);
  await erase(ids[1]!);
  expect((await verify()).fault).toMatchObject({ kind: 'altered', entryId: ids[1] });
});

test('entries written among rollbacks and sealing are all sealed', async () => {
  const writes = Array.from({ length: 60 }, (_, index) =>
    db().write(async (tx) => {
      await foyer.get(Audit).record(tx, guest, { action: 'test.raced' });
      if (index % 3 === 0) throw new Error('rolled back');
    }),
  );
  await Promise.allSettled([foyer.settle(), ...writes]);
  await foyer.settle();
  expect(await verify()).toMatchObject({ entries: 46, fault: null });
});

test('an entry that commits after later ones is sealed too', async () => {
  let commit = () => {};
  let recorded = false;
  const slow = db().write(async (tx) => {
    await foyer.get(Audit).record(tx, guest, { action: 'test.slow' });
    recorded = true;
    // SQLite has one writer, so nothing can overtake it there.
    if (inject('postgresUrl')) await new Promise<void>((resolve) => (commit = resolve));
  });
  await expect.poll(() => recorded).toBe(true);
  await record(foyer, guest, { action: 'test.quick' });
  await foyer.settle();
  commit();
  await slow;
  expect((await verify()).fault).toBeNull();
  await foyer.settle();
  expect(await verify()).toMatchObject({ entries: 8, fault: null });
  expect(await db().read.all(sql`select * from audit_gaps`)).toEqual([]);
});

test('a server seals what it wrote before it stops', async () => {
  await record(foyer, guest, { action: 'test.last' });
  await foyer.restart();
  expect(await verify()).toEqual({ entries: 7, head: loggedHead(), fault: null });
});

test('foyer audit verify names the entry and fails', async () => {
  for (const [name, value] of Object.entries(foyer.environment)) vi.stubEnv(name, value);
  const printed = vi.spyOn(console, 'log').mockImplementation(() => {});
  onTestFinished(() => {
    printed.mockRestore();
    process.exitCode = undefined;
  });
  const run = (...words: string[]) => auditCommand().parseAsync(['verify', ...words], { from: 'user' });

  await run('--head', (await verify()).head);
  expect([printed.mock.lastCall, process.exitCode]).toEqual([[expect.stringContaining('is intact')], undefined]);
  await tamper(`update audit_entries set actor = 'nobody' where id = ${ids[1]}`);
  await run();
  expect([printed.mock.lastCall, process.exitCode]).toEqual([
    [expect.stringContaining(`Entry ${ids[1]} was altered`)],
    1,
  ]);
  await expect(run('--head', 'nonsense')).rejects.toThrow('Copy the head');
});

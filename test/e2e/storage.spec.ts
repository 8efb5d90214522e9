import { describe, expect, it } from 'vitest';
import { Database, entities, openDatabase, sql, type Transaction } from '#libs/database';
import { Jobs, JobStore } from '#libs/jobs';
import { Log, SECOND, Settings } from '#libs/runtime';
import { Keyring, openKeyring } from '#libs/secrets';
import { useFoyer } from '../support/foyer.js';

const foyer = useFoyer();
const db = () => foyer.get(Database);
const put = (tx: Transaction, topic: string, revision = 1) =>
  tx.run(sql`insert into revisions values (${topic}, ${revision})`);
const stored = async (prefix: string) =>
  (
    await db().read.all<{ topic: string }>(
      sql`select topic from revisions where topic like ${`${prefix}%`} order by topic`,
    )
  ).map(({ topic }) => topic);

describe('the database', () => {
  it('has every column of every entity, from migrations alone', async () => {
    expect(entities.length).toBeGreaterThan(5);
    for (const entity of entities) await expect(db().read.find(entity, { take: 1 })).resolves.toBeInstanceOf(Array);
  });

  it('keeps a write that succeeded when its neighbours roll back', async () => {
    const writes = [1, 2, 3, 4, 5, 6].map((number) =>
      db().write(async (tx) => {
        await put(tx, `group-${number}`);
        if (number % 2 === 0) throw new Error('changed my mind');
      }),
    );
    await Promise.allSettled(writes);
    expect(await stored('group-')).toEqual(['group-1', 'group-3', 'group-5']);
  });

  it('shows readers nothing before the commit', async () => {
    const during = await db().write(async (tx) => {
      await put(tx, 'unseen');
      return stored('unseen');
    });
    expect([during, await stored('unseen')]).toEqual([[], ['unseen']]);
  });

  it('loses no update under a lock, and holds numbers beyond 32 bits', async () => {
    await db().write((tx) => put(tx, 'counter', 2 ** 40));
    const read = sql`select revision from revisions where topic = 'counter'`;
    const increment = () =>
      db().write(async (tx) => {
        await tx.lock('counter');
        const { revision } = (await tx.one<{ revision: number }>(read))!;
        await tx.run(sql`update revisions set revision = ${revision + 1} where topic = 'counter'`);
      });
    await Promise.all(Array.from({ length: 30 }, increment));
    expect(await db().read.one(read)).toEqual({ revision: 2 ** 40 + 30 });
  });

  it('refuses to start with another secret key', async () => {
    const settings = Settings.from({ ...foyer.environment, FOYER_SECRET_KEY: 'another key, of thirty-two characters' });
    await expect(openKeyring(db(), settings, foyer.clock)).rejects.toThrow(/another secret key/);
  });

  it('refuses to start on what a newer version made', async () => {
    await db().write((tx) =>
      tx.run(sql`insert into migrations (timestamp, name) values (9999999999999, 'future-9999999999999')`),
    );
    await expect(openDatabase(Settings.from(foyer.environment), foyer.get(Log))).rejects.toThrow(
      /newer version of Foyer/,
    );
    await db().write((tx) => tx.run(sql`delete from migrations where name like 'future%'`));
  });
});

describe('the keyring', () => {
  it('opens after a restart what it sealed, for the same purpose only', async () => {
    const sealed = foyer.get(Keyring).seal('mail', 'sëcret');
    await foyer.restart();
    expect(foyer.get(Keyring).unseal('mail', sealed)).toBe('sëcret');
    expect(() => foyer.get(Keyring).unseal('totp', sealed)).toThrow();
  });

  it('accepts a token until it expires, unaltered and for its purpose', () => {
    const keyring = foyer.get(Keyring);
    const token = keyring.sign('one', { room: 7 }, foyer.clock.now() + 60 * SECOND);
    const forged = `${Buffer.from(JSON.stringify([Infinity, { room: 8 }])).toString('base64url')}.${token.split('.')[1]}`;
    expect([keyring.verify('one', token), keyring.verify('another', token), keyring.verify('one', forged)]).toEqual([
      { room: 7 },
      undefined,
      undefined,
    ]);
    foyer.clock.advance(61 * SECOND);
    expect(keyring.verify('one', token)).toBeUndefined();
  });
});

describe('a job', () => {
  it('is committed with its change or not at all, and outlives a restart', async () => {
    const queue = foyer.get(Jobs).queue<string>('test.durable');
    await db().write((tx) => queue.enqueue(tx, 'kept'));
    await db()
      .write((tx) => queue.enqueue(tx, 'lost').then(() => Promise.reject(new Error())))
      .catch(() => undefined);
    await foyer.restart();
    const ran: string[] = [];
    foyer.get(Jobs).define<string>('test.durable', async (payload) => void ran.push(payload));
    await foyer.settle();
    expect(ran).toEqual(['kept']);
  });

  it('is tried again after growing waits, and is kept in sight when given up', async () => {
    let tries = 0;
    const queue = foyer.get(Jobs).define('test.failing', () => Promise.reject(new Error(`try ${++tries}`)), {
      firstRetryMs: 100 * SECOND,
      maxAttempts: 3,
    });
    await db().write((tx) => queue.enqueue(tx, {}));
    const seen = [];
    for (const seconds of [0, 50, 51, 150, 51, 1000]) seen.push((await foyer.settle(seconds * SECOND), tries));
    expect(seen).toEqual([1, 1, 2, 2, 3, 3]);
    expect(await foyer.get(JobStore).backlog()).toContainEqual({
      kind: 'test.failing',
      due: 0,
      failing: 0,
      abandoned: 1,
    });
  });

  it('waits once for each key, and runs again if asked for while it runs', async () => {
    let runs = 0;
    const ask = () => db().write((tx) => queue.enqueue(tx, {}, { key: 'same' }));
    const queue = foyer.get(Jobs).define('test.keyed', async (): Promise<void> => (++runs === 1 ? ask() : undefined));
    await Promise.all([ask(), ask(), ask()]);
    await foyer.settle();
    expect(runs).toBe(2);
  });

  it('goes to one claimant, and to another once its lease has run out', async () => {
    const store = foyer.get(JobStore);
    await db().write((tx) => foyer.get(Jobs).queue('test.leased').enqueue(tx, {}));
    const claim = () => store.claim('test.leased', 5, []);
    expect((await Promise.all([claim(), claim(), claim()])).flat()).toHaveLength(1);
    foyer.clock.advance(16 * SECOND);
    expect(await claim()).toHaveLength(1);
  });
});

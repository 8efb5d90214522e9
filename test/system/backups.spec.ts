import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, describe, expect, inject, it, onTestFinished } from 'vitest';
import type { Environment } from '#libs/runtime';
import { runFoyer } from '../support/foyer-process.js';
import { TestFoyer } from '../support/foyer.js';
import { createDatabase } from '../support/postgres.js';

const root = mkdtempSync(join(tmpdir(), 'foyer-backups-'));
afterAll(() => rmSync(root, { recursive: true }));
const folder = () => mkdtempSync(join(root, 'at-'));
const KEY = 'a key for the tests of backups, 32+';

async function place(engine: 'sqlite' | 'postgres', key: string | undefined = KEY): Promise<Environment> {
  const url = engine === 'postgres' ? await createDatabase(inject('postgresUrl')!) : '';
  return { FOYER_DATA_DIR: folder(), FOYER_DATABASE_URL: url, FOYER_SECRET_KEY: key };
}

/** A serving installation that has made one sale, whose voucher is still unused. */
async function trading(environment: Environment) {
  const foyer = await new TestFoyer().start(environment);
  onTestFinished(() => foyer.stop());
  const [hotel, plan] = [await foyer.addHotel(), await foyer.addPlan()];
  const sell = () => foyer.api.ok('post', '/sales', { site: hotel.slug, plan, quantity: 1, tender: 'cash' });
  const sale = await sell();
  await foyer.settle();

  /** Serves from another database, and expects all to be as it was after that one sale. */
  async function expectToGoOnAt(other: Environment) {
    expect(await runFoyer(['audit', 'verify'], other)).toMatchObject({ code: 0 });
    Object.assign(foyer.environment, other);
    await foyer.restart();
    expect((await foyer.api.items('/sales')).map(({ id }) => id)).toEqual([sale.id]);
    expect((await hotel.guest().logIn('voucher', { code: sale.vouchers[0].code })).status).toBe(303);
    expect((await sell()).receiptNumber).toMatch(/0*2$/);
  }
  return { foyer, sell, expectToGoOnAt };
}

describe('a backup made while serving', () => {
  it.each([
    ['sqlite', 'postgres'],
    ['postgres', 'sqlite'],
  ] as const)('from %s is restored to %s', async (from, to) => {
    const [source, target, file] = [await place(from), await place(to), join(folder(), 'new folder', 'backup')];
    const { expectToGoOnAt } = await trading(source);
    expect(await runFoyer(['backup', file], source)).toMatchObject({ code: 0 });
    expect(readFileSync(file).includes(KEY)).toBe(false);
    expect(await runFoyer(['restore', file], target)).toMatchObject({ code: 0 });
    await expectToGoOnAt(target);
  });

  it.each(['sqlite', 'postgres'] as const)(
    'replaces a database on %s only once Foyer has stopped, and keeps the old one',
    async (engine) => {
      const [environment, file] = [await place(engine), join(folder(), 'backup')];
      const { foyer, sell, expectToGoOnAt } = await trading(environment);
      await runFoyer(['backup', file], environment);
      await sell();
      expect(await runFoyer(['restore', file], environment)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('Foyer is running'),
      });

      await foyer.pause();
      const aside = /kept as (.*)\.$/m.exec((await runFoyer(['restore', file], environment)).stdout)![1]!;
      expect(new Sqlite(aside).prepare('select count(*) from sales').pluck().get()).toBe(2);
      await expectToGoOnAt(environment);
    },
  );

  it('is refused, with nothing changed, when it is cut short or the key is another', async () => {
    const [environment, file] = [await place('sqlite'), join(folder(), 'backup')];
    await runFoyer(['backup', file], environment);
    const stranger = await place('sqlite', '');
    expect((await runFoyer(['restore', file], stranger)).stderr).toContain('another secret key');
    expect(readdirSync(stranger.FOYER_DATA_DIR!)).toEqual([]);
    writeFileSync(file, readFileSync(file).subarray(0, 100_000));
    expect((await runFoyer(['restore', file], environment)).stderr).toContain('not a whole Foyer backup');
    expect(readdirSync(environment.FOYER_DATA_DIR!)).toEqual(['foyer.sqlite']);
  });
});

it('one command moves SQLite to PostgreSQL, and will not overwrite an installation', async () => {
  const [source, target] = [await place('sqlite'), await place('postgres')];
  const { foyer, expectToGoOnAt } = await trading(source);
  await foyer.pause();
  const move = () => runFoyer(['move-to-postgres', target.FOYER_DATABASE_URL!], source);
  expect((await move()).stdout).toMatch(/^Copied \d+ rows/);
  expect((await move()).stderr).toContain('already holds an installation');
  await expectToGoOnAt(target);
});

it('SQLite is backed up before a migration', async () => {
  const environment = await place('sqlite');
  await runFoyer(['api-key', 'list'], environment);
  const db = new Sqlite(join(environment.FOYER_DATA_DIR!, 'foyer.sqlite'));
  db.exec(
    `drop table audit_entries; drop table audit_seals; drop table audit_gaps; drop table audit_followers; delete from migrations where name like 'audit-%0002'`,
  ).close();
  expect(await runFoyer(['audit', 'verify'], environment)).toMatchObject({ code: 0 });
  const before = readdirSync(environment.FOYER_DATA_DIR!).find((name) => name.includes('before-upgrade'))!;
  expect(() => new Sqlite(join(environment.FOYER_DATA_DIR!, before)).exec('select * from audit_entries')).toThrow(
    'no such table',
  );
});

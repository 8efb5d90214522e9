import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Backups } from '#libs/backups';
import { Database, sql } from '#libs/database';
import { Log, Settings, version } from '#libs/runtime';
import { useFoyer, type TestFoyer } from '../support/foyer.js';
import { useInbox } from '../support/smtp.js';
import { useStripe } from '../support/stripe.js';
import { makeEveryRecord, readLists } from './every-record.js';
import { countRows, filesOf, migrationHashes, type Facts } from './release.js';

const LEFT_EMPTY = {
  audit_gaps: 'Only PostgreSQL skips ids, and a fixture is made on SQLite.',
  head_counts: 'It is written only with 1,000 devices online, and then anew every minute.',
};
const secretKey = 'the secret key of a sample installation';

const files = filesOf(version);
if (existsSync(files.facts) && import.meta.env.MODE !== 'overwrite') {
  throw new Error(`Version ${version} has its fixtures. Unless it is released: npm run fixtures -- --mode overwrite`);
}

const [inbox, stripe] = [useInbox(), useStripe()];
const foyer: TestFoyer = useFoyer(async () => ({
  FOYER_SECRET_KEY: secretKey,
  ...(await inbox.start()),
  ...(await stripe.start(foyer)),
}));

test(`the fixtures of version ${version} are written`, async () => {
  const known = await makeEveryRecord(foyer, stripe, inbox);
  const tables = await foyer
    .get(Database)
    .read.all<{ name: string }>(sql`select name from sqlite_schema where type = 'table' and name not like 'sqlite%'`);
  const facts: Facts = {
    secretKey,
    time: new Date(foyer.clock.now()).toISOString(),
    apiKey: foyer.api.key,
    gateway: { apiPassword: 'the-api-password', secret: 'the-login-secret' },
    ...known,
    auditHead: (await foyer.api.ok('get', '/audit/seal')).head,
    lists: await readLists(foyer),
    rows: await countRows(foyer, tables.map(({ name }) => name).sort()),
    migrations: await migrationHashes(),
  };
  const empty = Object.keys(facts.rows).filter((table) => facts.rows[table] === 0);
  expect(empty, 'Tables that need a step in every-record.ts').toEqual(Object.keys(LEFT_EMPTY));

  const openApi = await foyer.api.ok('get', '/openapi.json');
  const backup = join(foyer.environment.FOYER_DATA_DIR!, 'backup.sqlite');
  await foyer.pause();
  await new Backups(Settings.from(foyer.environment), Log.to('stderr', 'error')).backUp(backup);

  mkdirSync(dirname(files.facts), { recursive: true });
  writeFileSync(files.database, gzipSync(readFileSync(backup), { level: 9 }));
  writeFileSync(files.openApi, `${JSON.stringify(openApi)}\n`);
  writeFileSync(files.facts, `${JSON.stringify(facts, null, 2)}\n`);
});

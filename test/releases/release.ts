import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { Database, identifier, sql } from '#libs/database';
import { packageFile } from '#libs/runtime';
import type { Migration } from '../../libs/database/migration.js';
import type { TestFoyer } from '../support/foyer.js';

/** What a test must know to use a release's database. Every secret in it is a sample. */
export interface Facts {
  secretKey: string;
  time: string;
  apiKey: string;
  gateway: { apiPassword: string; secret: string };
  site: string;
  unusedCode: string;
  revokedCode: string;
  online: { code: string; mac: string; statusPath: string };
  member: { username: string; password: string; mac: string };
  room: { room: string; name: string; guestNo: string; departure: string };
  staff: { email: string; password: string; totpSecret: string; cookie: string };
  unfinished: { importId: string; importedName: string; mailTo: string };
  auditHead: string;
  /** The items of lists of the REST API, by path. */
  lists: Record<string, object[]>;
  rows: Record<string, number>;
  migrations: Record<string, string>;
}

export function filesOf(version: string) {
  const file = (name: string) => packageFile('test', 'fixtures', version, name);
  return { database: file('foyer.sqlite.gz'), facts: file('facts.json'), openApi: file('openapi.json') };
}

/** Each folder of test/fixtures that is named after a version. */
export function releases() {
  const folder = packageFile('test', 'fixtures');
  const versions = existsSync(folder) ? readdirSync(folder).filter((name) => /^\d+\.\d+\.\d+/.test(name)) : [];
  if (versions.length === 0) throw new Error('No release has fixtures. Run `npm run fixtures`.');
  return versions.map((version) => {
    const files = filesOf(version);
    return { version, files, facts: JSON.parse(readFileSync(files.facts, 'utf8')) as Facts };
  });
}

/** A hash of each migration's SQL, by file. The layout of the SQL does not count. */
export async function migrationHashes() {
  const folder = packageFile('libs', 'database', 'migrations');
  const hashes: Record<string, string> = {};
  for (const file of readdirSync(folder).sort()) {
    const migration: Migration = (await import(`${folder}/${file}`)).default;
    const statements = migration({ text: '<text>', bytes: '<bytes>', serial: '<serial>' });
    hashes[file] = createHash('sha256').update(statements.replace(/\s+/g, ' ').trim()).digest('hex');
  }
  return hashes;
}

export async function countRows(foyer: TestFoyer, tables: string[]) {
  const rows: Record<string, number> = {};
  for (const table of tables) {
    rows[table] = (await foyer.get(Database).read.all(sql`select 1 from ${identifier(table)}`)).length;
  }
  return rows;
}

import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  mkdtempSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { errorCode } from '#libs/database';
import { Conflict, Malformed } from '#libs/problems';

function withFile<T>(file: string, options: Sqlite.Options, work: (db: Sqlite.Database) => T): T {
  const db = new Sqlite(file, { fileMustExist: true, ...options });
  try {
    return work(db);
  } finally {
    db.close();
  }
}

/** Works in a private folder beside `file`, so that the result can be renamed into place whole. */
export async function beside<T>(file: string, work: (folder: string) => Promise<T>): Promise<T> {
  mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
  const folder = mkdtempSync(join(dirname(file), '.foyer-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** One moment of the database as one compact file. Writers go on meanwhile. */
export function snapshot(file: string, copy: string): void {
  writeFileSync(copy, '', { mode: 0o600 });
  withFile(file, {}, (db) => db.prepare('vacuum into ?').run(copy));
}

export function putInPlace(draft: string, file: string): void {
  const descriptor = openSync(draft, 'r+');
  fsyncSync(descriptor);
  closeSync(descriptor);
  renameSync(draft, file);
}

export function requireSoundBackup(file: string, name: string): void {
  let verdict: unknown;
  try {
    verdict = withFile(
      file,
      {},
      (db) => db.prepare('select 1 from data_keys').get() && db.pragma('integrity_check', { simple: true }),
    );
  } catch (error) {
    verdict = (error as Error).message;
  }
  if (verdict !== 'ok')
    throw new Malformed(
      `${name} is not a whole Foyer backup (${typeof verdict === 'string' ? verdict : 'it is empty'}).`,
    );
}

/** SQLite grants an exclusive lock on a WAL database only while no other connection is open. */
export function requireUnused(file: string): void {
  if (!existsSync(file)) return;
  try {
    withFile(file, { timeout: 200 }, (db) => db.exec('pragma locking_mode = exclusive; begin exclusive; commit'));
  } catch (error) {
    // A damaged database may fail in other ways, and is the very thing that a restore replaces.
    if (errorCode(error).startsWith('SQLITE_BUSY'))
      throw new Conflict('Foyer is running on this database. Stop it first.');
  }
}

export function setAside(file: string, name: string): void {
  for (const ending of ['', '-wal', '-shm']) if (existsSync(file + ending)) renameSync(file + ending, name + ending);
}

import { chmodSync, copyFileSync, existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { openDatabase, sql, sqliteFile } from '#libs/database';
import { Conflict, Malformed } from '#libs/problems';
import { Clock, Settings, type Log } from '#libs/runtime';
import { openKeyring } from '#libs/secrets';
import { copyVerified } from './copy.js';
import { PostgresStore } from './postgres-store.js';
import { beside, putInPlace, requireSoundBackup, requireUnused, setAside, snapshot } from './sqlite-files.js';
import { SqliteStore } from './sqlite-store.js';

const sqliteIn = (folder: string): Settings => Settings.from({ FOYER_DATA_DIR: folder });

/** A backup is a SQLite file, whichever engine it came from or goes to. It never holds the secret key. */
export class Backups {
  constructor(
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  /** Safe while Foyer serves. An older file of the same name is replaced only once the new one is whole. */
  async backUp(file: string): Promise<void> {
    if (resolve(file) === sqliteFile(this.settings)) throw new Conflict(`${file} is the database itself.`);
    if (statSync(file, { throwIfNoEntry: false })?.isDirectory())
      throw new Conflict(`${file} is a folder. Name a file in it.`);
    await this.migrate(this.settings, { checkKey: true });
    await this.write(file);
  }

  /** Replaces the database, which is kept aside. Returns where, if there was one. */
  async restore(file: string): Promise<string | undefined> {
    if (!statSync(file, { throwIfNoEntry: false })?.isFile()) throw new Malformed(`There is no file ${file}.`);
    const { databaseUrl, dataDir } = this.settings.values;
    const live = sqliteFile(this.settings);
    const aside = join(dataDir, `before-restore-${new Date().toISOString().replace(/\D/g, '')}.sqlite`);

    return beside(live, async (folder) => {
      const draft = sqliteFile(sqliteIn(folder));
      copyFileSync(file, draft);
      chmodSync(draft, 0o600);
      requireSoundBackup(draft, file);
      await this.migrate(sqliteIn(folder), { checkKey: true });

      if (!databaseUrl) {
        requireUnused(live);
        setAside(live, aside);
        putInPlace(draft, live);
      } else {
        if (await this.migrate(this.settings)) await this.write(aside);
        await this.transfer(draft, databaseUrl, 'to-postgres');
      }
      return existsSync(aside) ? aside : undefined;
    });
  }

  /** Copies the SQLite database, which stays as it is, into an empty PostgreSQL one. Returns the number of rows. */
  async moveTo(postgres: Settings): Promise<number> {
    const file = sqliteFile(this.settings);
    if (!existsSync(file)) throw new Malformed(`There is no SQLite database at ${file}.`);
    requireUnused(file);
    await this.migrate(sqliteIn(this.settings.values.dataDir), { checkKey: true });
    if (await this.migrate(postgres))
      throw new Conflict('That PostgreSQL database already holds an installation. Give an empty one.');
    return this.transfer(file, postgres.values.databaseUrl ?? '', 'to-postgres');
  }

  private write(file: string): Promise<void> {
    return beside(resolve(file), async (folder) => {
      const { databaseUrl } = this.settings.values;
      const copy = databaseUrl ? sqliteFile(sqliteIn(folder)) : sqliteFile(this.settings);
      if (databaseUrl) {
        await this.migrate(sqliteIn(folder));
        await this.transfer(copy, databaseUrl, 'from-postgres');
      }
      const draft = join(folder, 'backup');
      snapshot(copy, draft);
      requireSoundBackup(draft, 'The new backup');
      putInPlace(draft, file);
    });
  }

  /** Brings a database up to date, and says whether it holds an installation. */
  private async migrate(place: Settings, { checkKey = false } = {}): Promise<boolean> {
    const db = await openDatabase(place, this.log);
    try {
      if (checkKey) await openKeyring(db, this.settings, new Clock());
      return (await db.read.one(sql`select 1 from data_keys`)) !== undefined;
    } finally {
      await db.close();
    }
  }

  private async transfer(file: string, url: string, way: 'to-postgres' | 'from-postgres'): Promise<number> {
    const [postgres, sqlite] = [await PostgresStore.open(url), new SqliteStore(file)];
    try {
      // SQLite's list is Foyer's own, whereas a PostgreSQL schema may hold other tables too.
      const tables = sqlite.tables();
      if (way === 'from-postgres') return await copyVerified(postgres, sqlite, tables);
      if (await postgres.isInUse()) throw new Conflict('Foyer is running on this database. Stop every node first.');
      return await copyVerified(sqlite, postgres, tables);
    } finally {
      await Promise.all([postgres.close(), sqlite.close()]);
    }
  }
}

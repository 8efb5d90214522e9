import { join } from 'node:path';
import { CannotStart, type Log, type Settings } from '#libs/runtime';
import type { Database } from './database.js';
import { errorCode } from './outage.js';
import { PostgresDatabase } from './postgres-database.js';
import { SqliteDatabase } from './sqlite-database.js';

export function sqliteFile(settings: Settings): string {
  return join(settings.values.dataDir, 'foyer.sqlite');
}

/** Connects and migrates. Import every lib that has entities first. */
export async function openDatabase(settings: Settings, log: Log): Promise<Database> {
  const { databaseUrl, dataDir } = settings.values;
  try {
    return databaseUrl
      ? await PostgresDatabase.open(databaseUrl, log)
      : await SqliteDatabase.open(sqliteFile(settings));
  } catch (error) {
    if (error instanceof CannotStart || !(error instanceof Error)) throw error;
    const place = databaseUrl ? 'at FOYER_DATABASE_URL' : `in FOYER_DATA_DIR (${dataDir})`;
    throw new CannotStart(`The database ${place} cannot be opened: ${error.message || errorCode(error)}`, {
      cause: error,
    });
  }
}

import Sqlite from 'better-sqlite3';
import { quoted, ROWS_AT_ONCE, type Cells, type Store } from './store.js';

export class SqliteStore implements Store {
  private readonly db: Sqlite.Database;

  constructor(file: string) {
    this.db = new Sqlite(file, { fileMustExist: true });
    this.db.pragma('foreign_keys = off');
    this.db.exec('begin');
  }

  /** Column names by table, without the record of migrations, which each database keeps for itself. */
  tables(): Map<string, string[]> {
    const tables = this.db.prepare<[], string>(
      `select name from sqlite_schema where type = 'table' and name not like 'sqlite%' and name <> 'migrations'`,
    );
    const columns = this.db.prepare<[string], string>('select name from pragma_table_info(?)').pluck();
    return new Map(
      tables
        .pluck()
        .all()
        .map((table) => [table, columns.all(table)]),
    );
  }

  *rows(table: string, columns: string[]): Iterable<Cells[]> {
    const batch: Cells[] = [];
    for (const row of this.db
      .prepare<[], Cells>(`select ${quoted(columns)} from "${table}"`)
      .raw()
      .iterate()) {
      if (batch.push(row) === ROWS_AT_ONCE) yield batch.splice(0);
    }
    if (batch.length > 0) yield batch;
  }

  counters(): Promise<Map<string, number>> {
    const counters = this.db.prepare<[], [string, number]>(
      `select name, seq from sqlite_sequence where name <> 'migrations'`,
    );
    return Promise.resolve(new Map(counters.raw().all()));
  }

  clear(tables: string[]): Promise<void> {
    for (const table of tables) this.db.exec(`delete from "${table}"`);
    return Promise.resolve();
  }

  insert(table: string, columns: string[], rows: Cells[]): Promise<void> {
    const insert = this.db.prepare(
      `insert into "${table}" (${quoted(columns)}) values (${columns.map(() => '?').join()})`,
    );
    for (const row of rows) insert.run(row);
    return Promise.resolve();
  }

  setCounter(table: string, value: number): Promise<void> {
    this.db.prepare('delete from sqlite_sequence where name = ?').run(table);
    this.db.prepare('insert into sqlite_sequence values (?, ?)').run(table, BigInt(value));
    return Promise.resolve();
  }

  commit(): Promise<void> {
    return Promise.resolve(void this.db.exec('commit'));
  }

  close(): Promise<void> {
    return Promise.resolve(void this.db.close());
  }
}

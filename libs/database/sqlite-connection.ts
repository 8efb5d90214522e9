import type { Database as Handle, Statement } from 'better-sqlite3';
import { DataSource, type EntityManager } from 'typeorm';
import type { Connection, Row } from './connection.js';
import type { Sql } from './sql.js';
import { camelCase, entities, SnakeCaseColumns } from './tables.js';

const STATEMENTS_KEPT = 500;
const WRITER_PRAGMAS = [
  // Savepoints keep their undo pages in a temporary file unless told otherwise.
  'temp_store = MEMORY',
  // Otherwise an erased guest stays readable in the file's free space.
  'secure_delete = ON',
  // A checkpoint copies each page once however often it changed, so fewer of them copy less in all.
  'wal_autocheckpoint = 4000',
];

interface Prepared {
  statement: Statement;
  keys: string[];
}

export class SqliteConnection implements Connection {
  readonly entities: EntityManager;
  readonly handle: Handle;
  private readonly prepared = new Map<string, Prepared>();

  private constructor(readonly source: DataSource) {
    this.entities = source.manager;
    this.handle = (source.driver as unknown as { databaseConnection: Handle }).databaseConnection;
  }

  static async open(file: string, mode: 'read' | 'write'): Promise<SqliteConnection> {
    const source = new DataSource({
      type: 'better-sqlite3',
      database: file,
      readonly: mode === 'read',
      enableWAL: mode === 'write',
      entities,
      namingStrategy: new SnakeCaseColumns(),
    });
    const connection = new SqliteConnection(await source.initialize());
    connection.handle.pragma('synchronous = FULL');
    if (mode === 'write') for (const pragma of WRITER_PRAGMAS) connection.handle.pragma(pragma);
    return connection;
  }

  rows({ text, values }: Sql): Row[] {
    const { statement, keys } = this.prepare(text);
    return (statement.all(values) as unknown[][]).map((cells) => {
      const row: Row = {};
      keys.forEach((key, index) => (row[key] = cells[index]));
      return row;
    });
  }

  run({ text, values }: Sql): number {
    return this.prepare(text).statement.run(values).changes;
  }

  /** There is one writer, so every transaction already holds every lock. */
  lock(): void {}

  private prepare(text: string): Prepared {
    let prepared = this.prepared.get(text);
    if (!prepared) {
      const statement = this.handle.prepare(text);
      const keys = statement.reader
        ? statement
            .raw()
            .columns()
            .map(({ name }) => camelCase(name))
        : [];
      if (this.prepared.size >= STATEMENTS_KEPT) this.prepared.clear();
      this.prepared.set(text, (prepared = { statement, keys }));
    }
    return prepared;
  }
}

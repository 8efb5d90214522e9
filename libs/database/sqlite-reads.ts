import type { Row } from './connection.js';
import { sql, type Sql } from './sql.js';
import type { SqliteConnection } from './sqlite-connection.js';

interface Queued {
  statement: Sql;
  resolve: (rows: Row[]) => void;
  reject: (error: unknown) => void;
}

/**
 * Answers the reads of one turn of the event loop together. Taking and dropping SQLite's file locks costs several times
 * what a look-up does, and each commit empties the page cache of every connection but the writer's.
 */
export class SqliteReads {
  private readonly queue: Queued[] = [];

  constructor(
    private readonly writer: SqliteConnection,
    private readonly reader: SqliteConnection,
  ) {}

  rows(statement: Sql): Promise<Row[]> | Row[] {
    // The open transaction may be what is asking, and every other writer waits for it.
    if (this.writer.handle.inTransaction) return this.reader.rows(statement);
    return new Promise((resolve, reject) => {
      if (this.queue.push({ statement, resolve, reject }) === 1) setImmediate(() => this.answer());
    });
  }

  private answer(): void {
    const reads = this.queue.splice(0);
    const connection = this.writer.handle.inTransaction ? this.reader : this.writer;
    try {
      connection.run(sql`begin`);
      for (const { statement, resolve, reject } of reads) {
        try {
          resolve(connection.rows(statement));
        } catch (error) {
          reject(error);
        }
      }
      connection.run(sql`rollback`);
    } catch (error) {
      for (const { reject } of reads) reject(error);
    }
  }
}

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { Unavailable } from '#libs/problems';
import { Database } from './database.js';
import { migrate } from './migrate.js';
import { Reader } from './reader.js';
import { sql } from './sql.js';
import { SqliteConnection } from './sqlite-connection.js';
import { SqliteReads } from './sqlite-reads.js';
import { Transaction, type Work } from './transaction.js';

const MAX_QUEUED = 4096;
/** A group stops taking work after this long, so that the event loop gets its turn. */
const GROUP_MS = 20;
const GATHER_MS = 20;
const STALL_MS = 10_000;

interface Queued {
  work: Work<unknown>;
  resolve: (result: unknown) => void;
  reject: (error: unknown) => void;
}

/**
 * TypeORM shares one SQLite connection, on which overlapping transactions undo each other. So writes queue for a single
 * writer, which commits them in groups (a savepoint each, one fsync for all), and meanwhile reads use another connection.
 */
export class SqliteDatabase extends Database {
  readonly engine = 'sqlite';
  readonly read: Reader;
  private readonly queue: Queued[] = [];
  private draining?: Promise<void>;

  private constructor(
    readonly file: string,
    private readonly writer: SqliteConnection,
    private readonly reader: SqliteConnection,
  ) {
    super();
    const reads = new SqliteReads(writer, reader);
    this.read = new Reader({ entities: reader.entities, rows: (statement) => reads.rows(statement) });
  }

  static async open(file: string): Promise<SqliteDatabase> {
    mkdirSync(dirname(file), { recursive: true, mode: 0o700 });
    writeFileSync(file, '', { flag: 'a', mode: 0o600 });
    const writer = await SqliteConnection.open(file, 'write');
    try {
      await migrate(writer.source, async () => {
        const copy = `${file}.before-upgrade-${new Date().toISOString().replace(/\D/g, '')}`;
        writeFileSync(copy, '', { mode: 0o600 });
        await writer.handle.backup(copy);
      });
      return new SqliteDatabase(file, writer, await SqliteConnection.open(file, 'read'));
    } catch (error) {
      await writer.source.destroy();
      throw error;
    }
  }

  write<T>(work: Work<T>): Promise<T> {
    if (this.queue.length >= MAX_QUEUED)
      return Promise.reject(new Unavailable('Foyer is busy. Try again in a moment.'));
    return new Promise<T>((resolve, reject) => {
      this.queue.push({ work, resolve: resolve as Queued['resolve'], reject });
      this.draining ??= this.drain();
    });
  }

  async close(): Promise<void> {
    await this.draining;
    await this.reader.source.destroy();
    await this.writer.source.destroy();
  }

  private async drain(): Promise<void> {
    while (this.queue.length > 0) {
      await this.gather();
      await this.commitGroup();
    }
    this.draining = undefined;
  }

  /** A commit writes the last page of every table and index that it touched, so it waits while more work keeps coming. */
  private async gather(): Promise<void> {
    const until = performance.now() + GATHER_MS;
    for (let before = 0; this.queue.length > before && performance.now() < until;) {
      before = this.queue.length;
      await nextTurn();
      await nextTurn();
    }
  }

  private async commitGroup(): Promise<void> {
    const taken: Queued[] = [];
    const answers: (() => void)[] = [];
    let watchdog: NodeJS.Timeout | undefined;
    const stalled = new Promise<never>((_, reject) => {
      watchdog = setTimeout(() => reject(new Error('A transaction waited for something outside itself.')), STALL_MS);
    });
    try {
      this.writer.run(sql`begin immediate`);
      const until = performance.now() + GROUP_MS;
      for (let next = this.queue.shift(); next; next = performance.now() < until ? this.queue.shift() : undefined) {
        taken.push(next);
        answers.push(await this.runUnderSavepoint(next, stalled));
      }
      this.writer.run(sql`commit`);
    } catch (error) {
      for (const { reject } of taken.length > 0 ? taken : this.queue.splice(0)) reject(error);
      if (this.writer.handle.inTransaction) this.writer.run(sql`rollback`);
      return;
    } finally {
      clearTimeout(watchdog);
    }
    for (const answer of answers) answer();
  }

  private async runUnderSavepoint({ work, resolve, reject }: Queued, stalled: Promise<never>): Promise<() => void> {
    const tx = new Transaction(this.writer);
    this.writer.run(sql`savepoint work`);
    try {
      const result = await Promise.race([work(tx), stalled]);
      this.writer.run(sql`release work`);
      return () => {
        resolve(result);
        for (const callback of tx.onCommit) callback();
      };
    } catch (error) {
      // A full disk makes SQLite roll back the whole group by itself.
      if (!this.writer.handle.inTransaction) throw error;
      this.writer.run(sql`rollback to work`);
      this.writer.run(sql`release work`);
      return () => reject(error);
    }
  }
}

import type { Socket } from 'node:net';
import pg from 'pg';
import { DataSource, type EntityManager } from 'typeorm';
import { Unavailable } from '#libs/problems';
import type { Log } from '#libs/runtime';
import type { Connection, Row } from './connection.js';
import { Database } from './database.js';
import { migrate } from './migrate.js';
import { errorCode } from './outage.js';
import { Reader } from './reader.js';
import { sql, type Sql } from './sql.js';
import { camelCase, entities, SnakeCaseColumns } from './tables.js';
import { Transaction, type Work } from './transaction.js';

const POOL_SIZE = 16;
const MAX_WAITING = 4096;
const DEADLOCK = '40P01';
/** Each side gives up on the other after this long, so that neither a request nor a lock outlasts a lost machine. */
const SILENCE_MS = 15_000;

/** Counts, sums and instants arrive as numbers, as they do from SQLite. All stay far below 2^53. */
export const postgresNumbers = new pg.TypeOverrides();
postgresNumbers.setTypeParser(pg.types.builtins.INT8, Number);
postgresNumbers.setTypeParser(pg.types.builtins.NUMERIC, Number);

/** A failover or a firewall can leave a connection open and mute, and TCP takes a quarter of an hour to notice. */
function dropSilentConnections(pool: pg.Pool): void {
  const socketOf = (client: pg.PoolClient): Socket => (client as unknown as pg.Client).connection.stream as Socket;
  function drop(this: Socket): void {
    this.destroy();
  }
  pool.on('acquire', (client) => socketOf(client).setTimeout(SILENCE_MS, drop));
  pool.on('release', (_, client) => socketOf(client).setTimeout(0, drop));
}

/** For a moment after it is handed out a connection has no listener, and an error just then would end the process. */
function outliveLostConnections(pool: pg.Pool): void {
  const leaveToItsQuery = (): void => undefined;
  pool.on('acquire', (client) => client.off('error', leaveToItsQuery).on('error', leaveToItsQuery));
}

class PostgresConnection implements Connection {
  constructor(
    readonly entities: EntityManager,
    private readonly client: pg.Pool | pg.PoolClient,
  ) {}

  async rows(statement: Sql): Promise<Row[]> {
    const { fields, rows } = await this.query(statement);
    const keys = fields.map(({ name }) => camelCase(name));
    return rows.map((cells) => Object.fromEntries(keys.map((key, index) => [key, cells[index]])));
  }

  async run(statement: Sql): Promise<number> {
    return (await this.query(statement)).rowCount ?? 0;
  }

  async lock(name: string): Promise<void> {
    await this.query(sql`select pg_advisory_xact_lock(hashtextextended(${name}, 0))`);
  }

  private query({ text, values }: Sql): Promise<pg.QueryArrayResult<unknown[]>> {
    let place = 0;
    return this.client.query({ text: text.replace(/\?/g, () => `$${++place}`), values: [...values], rowMode: 'array' });
  }
}

export class PostgresDatabase extends Database {
  readonly engine = 'postgres';
  readonly read: Reader;
  private readonly pool: pg.Pool;

  private constructor(private readonly source: DataSource) {
    super();
    this.pool = (source.driver as unknown as { master: pg.Pool }).master;
    dropSilentConnections(this.pool);
    outliveLostConnections(this.pool);
    this.read = new Reader(new PostgresConnection(source.manager, this.pool));
  }

  static async open(url: string, log: Log): Promise<PostgresDatabase> {
    const source = await new DataSource({
      type: 'postgres',
      url,
      applicationName: 'foyer',
      poolSize: POOL_SIZE,
      connectTimeoutMS: 4000,
      installExtensions: false,
      poolErrorHandler: (error: unknown) => log.warn('lost a database connection', { error }),
      extra: { types: postgresNumbers, keepAlive: true, idle_in_transaction_session_timeout: SILENCE_MS },
      entities,
      namingStrategy: new SnakeCaseColumns(),
    }).initialize();
    try {
      await migrate(source);
      return new PostgresDatabase(source);
    } catch (error) {
      await source.destroy();
      throw error;
    }
  }

  async write<T>(work: Work<T>): Promise<T> {
    if (this.pool.waitingCount >= MAX_WAITING) throw new Unavailable('Foyer is busy. Try again in a moment.');
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.transact(work);
      } catch (error) {
        if (errorCode(error) !== DEADLOCK || attempt === 3) throw error;
      }
    }
  }

  async close(): Promise<void> {
    await this.source.destroy();
  }

  private async transact<T>(work: Work<T>): Promise<T> {
    const runner = this.source.createQueryRunner();
    const client = (await runner.connect()) as pg.PoolClient;
    const tx = new Transaction(new PostgresConnection(runner.manager, client));
    let result: T;
    try {
      await client.query('begin');
      result = await work(tx);
      // After a failed statement that the work caught, PostgreSQL answers a commit with a rollback and no error.
      const { command } = await client.query('commit');
      if (command !== 'COMMIT') throw new Error('The transaction was rolled back after a failed statement.');
    } catch (error) {
      await client.query('rollback').catch(() => undefined);
      throw error;
    } finally {
      await runner.release();
    }
    for (const callback of tx.onCommit) callback();
    return result;
  }
}

import type { Engine } from './connection.js';
import type { Reader } from './reader.js';
import type { Work } from './transaction.js';

/** The only way to the data, on either engine. */
export abstract class Database {
  abstract readonly engine: Engine;

  /** Sees committed rows only. Inside `write`, read through the transaction instead. */
  abstract readonly read: Reader;

  /** Resolves once the work is durably committed. Work that throws changes nothing. PostgreSQL may run it again after a deadlock. */
  abstract write<T>(work: Work<T>): Promise<T>;

  abstract close(): Promise<void>;
}

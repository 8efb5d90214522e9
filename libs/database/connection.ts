import type { EntityManager } from 'typeorm';
import type { Sql } from './sql.js';

export type Row = Record<string, unknown>;
export type Engine = 'sqlite' | 'postgres';

/** What an engine offers to `Reader` and `Transaction`. Rows come back with camelCase keys. */
export interface Connection {
  readonly entities: EntityManager;
  rows(statement: Sql): Promise<Row[]> | Row[];
  /** The number of rows changed. */
  run(statement: Sql): Promise<number> | number;
  lock(name: string): Promise<void> | void;
}

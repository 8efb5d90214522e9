import type { FindOptionsWhere, ObjectLiteral, QueryDeepPartialEntity } from 'typeorm';
import type { Connection } from './connection.js';
import { Reader } from './reader.js';
import { Sql, type SqlValue } from './sql.js';
import type { EntityClass } from './tables.js';

const ROWS_PER_INSERT = 200;
const insertHeads = new Map<EntityClass, { first: string; more: string }>();

export type Work<T> = (tx: Transaction) => Promise<T>;

/**
 * Changes that commit together or not at all. On SQLite every other writer waits meanwhile, so nothing slow (HTTP,
 * hashing, another `Database.write`) belongs inside one. TypeORM's `save` is absent: it starts transactions of its own.
 */
export class Transaction extends Reader {
  readonly onCommit: (() => void)[] = [];

  constructor(protected override readonly connection: Connection) {
    super(connection);
  }

  /** Runs a statement and returns the number of rows that it changed. */
  async run(statement: Sql): Promise<number> {
    return this.connection.run(statement);
  }

  async insert<T extends ObjectLiteral>(
    entity: EntityClass<T>,
    rows: NoInfer<T> | readonly NoInfer<T>[],
  ): Promise<void> {
    const list = (Array.isArray(rows) ? rows : [rows]) as T[];
    for (let from = 0; from < list.length; from += ROWS_PER_INSERT) {
      await this.connection.run(this.insertion(entity, list.slice(from, from + ROWS_PER_INSERT), ''));
    }
  }

  /** Inserts the row unless a unique index already holds its like, and says whether it did. */
  async insertIfNew<T extends ObjectLiteral>(entity: EntityClass<T>, row: NoInfer<T>): Promise<boolean> {
    return (await this.connection.run(this.insertion(entity, [row], ' on conflict do nothing'))) > 0;
  }

  async update<T extends ObjectLiteral>(
    entity: EntityClass<T>,
    where: FindOptionsWhere<T>,
    changes: Partial<NoInfer<T>>,
  ): Promise<number> {
    if (Object.values(changes).every((value) => value === undefined)) return 0;
    const result = await this.connection.entities.update(entity, where, changes as QueryDeepPartialEntity<T>);
    return result.affected ?? 0;
  }

  async delete<T extends ObjectLiteral>(entity: EntityClass<T>, where: FindOptionsWhere<T>): Promise<number> {
    return (await this.connection.entities.delete(entity, where)).affected ?? 0;
  }

  /** Until this transaction ends, any other that asks for the same name waits, on every node. Take it before reading. */
  async lock(name: string): Promise<void> {
    await this.connection.lock(name);
  }

  afterCommit(callback: () => void): void {
    this.onCommit.push(callback);
  }

  // One parameterised statement costs a fraction of TypeORM's query builder, and every login inserts.
  private insertion<T extends ObjectLiteral>(entity: EntityClass<T>, rows: T[], ending: string): Sql {
    const { tableName, columns } = this.connection.entities.dataSource.getMetadata(entity);
    const values: SqlValue[] = [];
    for (const row of rows) {
      for (const { type, propertyName } of columns) {
        const value = (row[propertyName] ?? null) as SqlValue;
        values.push(type === 'simple-json' && value !== null ? JSON.stringify(value) : value);
      }
    }
    let head = insertHeads.get(entity);
    if (!head) {
      const places = `(?${',?'.repeat(columns.length - 1)})`;
      const names = columns.map(({ databaseName }) => `"${databaseName}"`).join(',');
      insertHeads.set(
        entity,
        (head = { first: `insert into ${tableName} (${names}) values ${places}`, more: `,${places}` }),
      );
    }
    return new Sql(head.first + head.more.repeat(rows.length - 1) + ending, values);
  }
}

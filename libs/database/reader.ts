import type { FindManyOptions, FindOptionsWhere, ObjectLiteral } from 'typeorm';
import type { Connection } from './connection.js';
import type { Sql } from './sql.js';
import type { EntityClass } from './tables.js';

/** Queries. Raw rows have camelCase keys: `site_id` comes back as `siteId`. */
export class Reader {
  constructor(protected readonly connection: Pick<Connection, 'entities' | 'rows'>) {}

  async all<T>(statement: Sql): Promise<T[]> {
    return (await this.connection.rows(statement)) as T[];
  }

  async one<T>(statement: Sql): Promise<T | undefined> {
    return (await this.connection.rows(statement))[0] as T | undefined;
  }

  /** The rows of a statement that selects an entity's columns, with its JSON columns parsed. */
  async select<T extends ObjectLiteral>(entity: EntityClass<T>, statement: Sql): Promise<T[]> {
    const rows = await this.connection.rows(statement);
    if (rows.length === 0) return [];
    for (const { type, propertyName } of this.connection.entities.dataSource.getMetadata(entity).columns) {
      if (type !== 'simple-json') continue;
      for (const row of rows) {
        const stored = row[propertyName];
        if (typeof stored === 'string') row[propertyName] = JSON.parse(stored);
      }
    }
    return rows as T[];
  }

  find<T extends ObjectLiteral>(entity: EntityClass<T>, options?: FindManyOptions<T>): Promise<T[]> {
    return this.connection.entities.find(entity, options);
  }

  async findOneBy<T extends ObjectLiteral>(entity: EntityClass<T>, where: FindOptionsWhere<T>): Promise<T | undefined> {
    return (await this.connection.entities.findOneBy(entity, where)) ?? undefined;
  }
}

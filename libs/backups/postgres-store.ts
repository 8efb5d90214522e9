import pg from 'pg';
import { postgresNumbers } from '#libs/database';
import { quoted, ROWS_AT_ONCE, type Cells, type Store } from './store.js';

export class PostgresStore implements Store {
  private foreignKeys: { table: string; name: string; definition: string }[] = [];

  private constructor(private readonly client: pg.Client) {}

  /** Every read sees the same moment, whatever the servers write meanwhile. */
  static async open(url: string): Promise<PostgresStore> {
    const client = new pg.Client({ connectionString: url, types: postgresNumbers, application_name: 'foyer-copy' });
    await client.connect();
    await client.query('begin isolation level repeatable read');
    return new PostgresStore(client);
  }

  async isInUse(): Promise<boolean> {
    const { rows } = await this.client.query(
      `select 1 from pg_stat_activity where datname = current_database() and application_name = 'foyer'`,
    );
    return rows.length > 0;
  }

  async *rows(table: string, columns: string[]): AsyncIterable<Cells[]> {
    await this.client.query(`declare copied no scroll cursor for select ${quoted(columns)} from "${table}"`);
    for (;;) {
      const { rows } = await this.client.query<Cells>({ text: `fetch ${ROWS_AT_ONCE} from copied`, rowMode: 'array' });
      if (rows.length === 0) break;
      yield rows;
    }
    await this.client.query('close copied');
  }

  async counters(): Promise<Map<string, number>> {
    const { rows } = await this.client.query<[string, number]>({
      rowMode: 'array',
      text: `
        select table_name, coalesce(pg_sequence_last_value(pg_get_serial_sequence(quote_ident(table_name), column_name)), 0)
        from information_schema.columns where table_schema = current_schema() and is_identity = 'YES'`,
    });
    return new Map(rows);
  }

  async clear(tables: string[]): Promise<void> {
    const { rows } = await this.client.query<(typeof this.foreignKeys)[number]>(
      `select relname as "table", conname as name, pg_get_constraintdef(pg_constraint.oid) as definition
       from pg_constraint join pg_class on pg_class.oid = conrelid
       where contype = 'f' and relnamespace = current_schema()::regnamespace and relname = any($1)`,
      [tables],
    );
    this.foreignKeys = rows;
    for (const { table, name } of rows) await this.client.query(`alter table "${table}" drop constraint "${name}"`);
    await this.client.query(`truncate ${quoted(tables)} restart identity`);
  }

  async insert(table: string, columns: string[], rows: Cells[]): Promise<void> {
    const places = rows.map((row, index) => `(${row.map((_, cell) => `$${index * row.length + cell + 1}`).join()})`);
    await this.client.query(`insert into "${table}" (${quoted(columns)}) values ${places.join()}`, rows.flat());
  }

  async setCounter(table: string, value: number): Promise<void> {
    await this.client.query(
      `select setval(pg_get_serial_sequence(quote_ident(table_name), column_name), $2::bigint + 1, false)
       from information_schema.columns where table_schema = current_schema() and is_identity = 'YES' and table_name = $1`,
      [table, value],
    );
  }

  async commit(): Promise<void> {
    for (const { table, name, definition } of this.foreignKeys) {
      await this.client.query(`alter table "${table}" add constraint "${name}" ${definition}`);
    }
    await this.client.query('commit');
    await this.client.query('analyze');
  }

  close(): Promise<void> {
    return this.client.end();
  }
}

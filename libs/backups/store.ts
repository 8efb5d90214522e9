export type Cells = (string | number | Buffer | null)[];

export const ROWS_AT_ONCE = 500;

/** One transaction on a database of either engine, seen as plain tables. */
export interface Store {
  rows(table: string, columns: string[]): AsyncIterable<Cells[]> | Iterable<Cells[]>;
  /** The last id given out, for each table that counts its ids up. It can be above the highest that remains. */
  counters(): Promise<Map<string, number>>;

  /** Empties the tables, and lets rows come in any order until the commit. */
  clear(tables: string[]): Promise<void>;
  insert(table: string, columns: string[], rows: Cells[]): Promise<void>;
  setCounter(table: string, value: number): Promise<void>;
  commit(): Promise<void>;
  /** Rolls back whatever was not committed. */
  close(): Promise<void>;
}

export const quoted = (names: string[]): string => names.map((name) => `"${name}"`).join(', ');

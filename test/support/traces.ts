import { Database, identifier, sql } from '#libs/database';
import type { TestFoyer } from './foyer.js';

/** The tables, of all that the database has, in which any of the texts stands, in whatever case. */
export async function tablesHolding(foyer: TestFoyer, ...texts: string[]) {
  const db = foyer.get(Database);
  const tables = await db.read.all<{ name: string }>(
    db.engine === 'sqlite'
      ? sql`select name from sqlite_schema where type = 'table' order by name`
      : sql`select tablename as name from pg_tables where schemaname = 'public' order by name`,
  );
  const holding = [];
  for (const { name } of tables) {
    const rows = JSON.stringify(await db.read.all(sql`select * from ${identifier(name)}`)).toLowerCase();
    if (texts.some((text) => rows.includes(text.toLowerCase()))) holding.push(name);
  }
  return holding;
}

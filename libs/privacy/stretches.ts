import { allOf, identifier, sql, type Reader, type Sql } from '#libs/database';
import { giveWay } from '#libs/runtime';

const ROWS = 1000;

/**
 * Cuts a table into short stretches of ids, oldest first, each given as a condition, with a pause between
 * them. Privacy's work is rare, so it reads whole tables this way rather than have every login write more indexes. It stops
 * early after a stretch whose last row meets `until`.
 */
export async function* stretches(reader: Reader, table: string, until = sql`1 = 0`): AsyncGenerator<Sql> {
  for (let after: Sql | undefined; ; await giveWay()) {
    const last = await reader.one<{ id: string | number; isFinal: number }>(sql`
      select id, case when ${until} then 1 else 0 end as is_final from ${identifier(table)}
      where id = (select id from ${identifier(table)} where ${allOf(after)} order by id limit 1 offset ${ROWS - 1})`);
    yield allOf(after, last && sql`id <= ${last.id}`);
    if (!last || last.isFinal) return;
    after = sql`id > ${last.id}`;
  }
}

/** Some columns of every row that meets a condition for which there is no index. */
export async function sift<T>(reader: Reader, table: string, columns: Sql, condition: Sql): Promise<T[]> {
  const found: T[] = [];
  for await (const stretch of stretches(reader, table)) {
    found.push(
      ...(await reader.all<T>(sql`select ${columns} from ${identifier(table)} where ${allOf(stretch, condition)}`)),
    );
  }
  return found;
}

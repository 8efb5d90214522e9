export type SqlValue = string | number | Buffer | null;

/** A statement, or a part of one, whose values never become its text. */
export class Sql {
  constructor(
    readonly text: string,
    readonly values: readonly SqlValue[],
  ) {}
}

const plainTexts = new WeakMap<TemplateStringsArray, string>();
const isPlain = (insert: unknown): insert is SqlValue => typeof insert !== 'object' || insert === null;

/**
 * Writes SQL that both engines understand. A value becomes a parameter, an array a list of them (for `in (…)`; an
 * empty one matches nothing), and another `sql` is spliced in.
 */
export function sql(parts: TemplateStringsArray, ...inserts: (SqlValue | readonly SqlValue[] | Sql)[]): Sql {
  if (inserts.every(isPlain)) {
    // The same string each time, which the cache of prepared statements can look up without reading it.
    let plain = plainTexts.get(parts);
    if (plain === undefined) plainTexts.set(parts, (plain = parts.join('?')));
    return new Sql(plain, inserts);
  }
  let text = parts[0] ?? '';
  const values: SqlValue[] = [];
  inserts.forEach((insert, index) => {
    if (insert instanceof Sql) {
      text += insert.text;
      values.push(...insert.values);
    } else if (Array.isArray(insert)) {
      text += insert.length === 0 ? 'null' : '?' + ',?'.repeat(insert.length - 1);
      values.push(...(insert as SqlValue[]));
    } else {
      text += '?';
      values.push(insert as SqlValue);
    }
    text += parts[index + 1];
  });
  return new Sql(text, values);
}

/** A table's or column's name, from the source code and never from a request. */
export function identifier(name: string): Sql {
  if (!/^[a-z_][a-z0-9_.]*$/.test(name)) throw new TypeError(`Not an SQL name: ${name}`);
  return new Sql(name, []);
}

export function joinSql(parts: readonly Sql[], separator: ', ' | ' and ' | ' or '): Sql {
  return new Sql(
    parts.map(({ text }) => text).join(separator),
    parts.flatMap(({ values }) => values),
  );
}

/** Joins the conditions that are present, so that a filter reads ``allOf(name && sql`name = ${name}`, …)``. */
export function allOf(...conditions: (Sql | false | '' | 0 | null | undefined)[]): Sql {
  const present = conditions.filter((condition) => condition instanceof Sql).map((condition) => sql`(${condition})`);
  return present.length > 0 ? joinSql(present, ' and ') : sql`1 = 1`;
}

/** A prefix search that can use the column's index on both engines, which `like` cannot. */
export function startsWith(column: string, prefix: string): Sql {
  return sql`${identifier(column)} >= ${prefix} and ${identifier(column)} < ${`${prefix}\u{10FFFF}`}`;
}

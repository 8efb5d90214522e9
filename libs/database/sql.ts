export type SqlValue = string | number | Buffer | null;

/** A statement, or a part of one, whose values never become its text. */
export class Sql {
  constructor(
    readonly text: string,
    readonly values: readonly SqlValue[],
  ) {}
}

type Insert = SqlValue | readonly SqlValue[] | Sql;

/** The text that each template gave last, and what stood in its gaps. */
const lastTexts = new WeakMap<TemplateStringsArray, { gaps: string[]; text: string }>();

function gapFor(insert: Insert): string {
  if (insert instanceof Sql) return insert.text;
  if (!Array.isArray(insert)) return '?';
  return insert.length === 0 ? 'null' : '?' + ',?'.repeat(insert.length - 1);
}

/**
 * Writes SQL that both engines understand. A value becomes a parameter, an array a list of them (for `in (…)`; an
 * empty one matches nothing), and another `sql` is spliced in.
 */
export function sql(parts: TemplateStringsArray, ...inserts: Insert[]): Sql {
  const values: SqlValue[] = [];
  // The same string as last time, if it can be: the cache of prepared statements then finds it without reading it.
  let last = lastTexts.get(parts);
  inserts.forEach((insert, index) => {
    if (insert instanceof Sql) values.push(...insert.values);
    else if (Array.isArray(insert)) values.push(...(insert as SqlValue[]));
    else values.push(insert as SqlValue);
    if (last?.gaps[index] !== gapFor(insert)) last = undefined;
  });
  if (!last) {
    const gaps = inserts.map(gapFor);
    lastTexts.set(parts, (last = { gaps, text: String.raw({ raw: parts }, ...gaps) }));
  }
  return new Sql(last.text, values);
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

import { identifier, sql, type PageRequest, type Sql } from '#libs/database';
import { Invalid } from '#libs/problems';
import type { Instant } from '#libs/runtime';

export function cursorAt(at: Instant, tieBreak: string): string {
  return `${at}.${tieBreak}`;
}

/** The condition for the rows that follow the cursor, in a list by time and then by a unique text, newest first. */
export function olderThan({ cursor }: PageRequest, atColumn: string, tieColumn: string): Sql | undefined {
  if (cursor === undefined) return undefined;
  const [, at, tieBreak] = /^(\d{1,15})\.(.+)$/.exec(cursor) ?? [];
  if (!tieBreak) throw new Invalid({ cursor: 'This is not a cursor that this list gave.' });
  return sql`(${identifier(atColumn)}, ${identifier(tieColumn)}) < (${Number(at)}, ${tieBreak})`;
}

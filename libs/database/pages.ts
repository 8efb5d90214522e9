import { Invalid } from '#libs/problems';
import { giveWay, type Instant } from '#libs/runtime';
import { identifier, sql, type Sql } from './sql.js';

export const MAX_PAGE_SIZE = 1000;

export interface PageRequest {
  /** The sort key of the last item already seen. */
  cursor?: string;
  limit: number;
}

export interface Page<T> {
  items: T[];
  next: string | null;
}

export type Pager<T> = (page: PageRequest) => Promise<Page<T>>;

/** Makes a page from rows that were selected with `limit ${page.limit + 1}`: the extra one tells that more follow. */
export function pageOf<T>(rows: T[], page: PageRequest, cursorOf: (row: T) => string | number): Page<T> {
  const items = rows.slice(0, page.limit);
  const last = items.at(-1);
  return { items, next: last !== undefined && rows.length > page.limit ? String(cursorOf(last)) : null };
}

export async function mapPage<T, U>({ items, next }: Page<T>, map: (item: T) => U | Promise<U>): Promise<Page<U>> {
  return { items: await Promise.all(items.map(async (item) => map(item))), next };
}

const foreignCursor = (): Invalid => new Invalid({ cursor: 'This is not a cursor that this list gave.' });

function wholeNumberIn(cursor: string): number {
  if (!/^\d{1,15}$/.test(cursor)) throw foreignCursor();
  return Number(cursor);
}

export function numericCursor({ cursor }: PageRequest): number | undefined {
  return cursor === undefined ? undefined : wholeNumberIn(cursor);
}

export function cursorAt(at: Instant, tieBreak: string | number): string {
  return `${at}.${tieBreak}`;
}

/** The condition for the rows that follow a `cursorAt`, in a list by time and then by a unique column, newest first. */
export function olderThan(
  { cursor }: PageRequest,
  atColumn: string,
  tieColumn: string,
  tieType: 'text' | 'number' = 'text',
): Sql | undefined {
  if (cursor === undefined) return undefined;
  const [, at, tie] = /^(\d{1,15})\.(.+)$/.exec(cursor) ?? [];
  if (!tie) throw foreignCursor();
  const tieBreak = tieType === 'number' ? wholeNumberIn(tie) : tie;
  return sql`(${identifier(atColumn)}, ${identifier(tieColumn)}) < (${Number(at)}, ${tieBreak})`;
}

/** A page of a short list that is held whole. */
export function pageOfList<T>(all: readonly T[], page: PageRequest): Page<T> {
  const from = numericCursor(page) ?? 0;
  const to = from + page.limit;
  return { items: all.slice(from, to), next: to < all.length ? String(to) : null };
}

/** Every item of a list, read in small pages with a pause between them, so that guests are not kept waiting. */
export async function* everyItem<T>(pager: Pager<T>, limit = 200): AsyncGenerator<T> {
  let page = await pager({ limit });
  yield* page.items;
  while (page.next !== null) {
    await giveWay();
    page = await pager({ limit, cursor: page.next });
    yield* page.items;
  }
}

import { NotAnInnGate } from './errors.js';
import type { Reply } from './reply.js';
import { readText } from './values.js';

export type Cells = (string | undefined)[];

/**
 * Fits a row to its documented width. Nothing in a reply is escaped, so surplus cells belong to the one column of free
 * text: the columns before it are counted from the left, and those after it from the right.
 */
export function fitRow(cells: readonly string[], width: number, freeTextAt: number): Cells {
  if (cells.length < width) throw new NotAnInnGate('malformed');
  const end = freeTextAt + 1 + cells.length - width;
  return [...cells.slice(0, freeTextAt), cells.slice(freeTextAt, end).join('|'), ...cells.slice(end)].map(readText);
}

/** Reads a reply of parallel lists, as one look-up function for each of its `count` entries. */
export function entriesOf(reply: Reply, count: number): ((key: string) => string | undefined)[] {
  // A list of n entries has n - 1 separators, which bounds what a wild `count` can make us allocate.
  const longest = Object.values(reply.fields).reduce((most, value) => Math.max(most, value.length), 0);
  if (count > longest + 1) throw new NotAnInnGate('malformed');
  return Array.from({ length: count }, (_, index) => (key) => readText(fitList(reply.list(key), count)[index]));
}

/**
 * A `|` inside an entry makes a list too long. If every entry holds the same text it can be recovered; otherwise
 * the list is dropped, since a guess could give one guest another's name.
 */
function fitList(parts: string[], count: number): string[] {
  if (parts.length === count) return parts;
  const size = parts.length / count;
  const repeats = Number.isInteger(size) && parts.every((part, index) => part === parts[index % size]);
  return repeats ? Array<string>(count).fill(parts.slice(0, size).join('|')) : [];
}

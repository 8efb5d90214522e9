import { UnreadableTable, type Column } from './table.js';

/** How many filled rows are searched for the header, past titles and notes. */
export const HEADER_SEARCH_ROWS = 50;
const MAX_HEADING_LENGTH = 100;

/** One row, taken as the header: where it has each wanted column, and which required ones it lacks. */
export class Header<Key extends string> {
  readonly positions = new Map<Key, number>();
  readonly missing: Key[] = [];
  readonly headings: string[];
  private readonly doubled: string[] = [];

  constructor(cells: readonly string[], columns: Record<Key, Column>) {
    this.headings = Array.from(cells, (cell = '') => cell.trim().slice(0, MAX_HEADING_LENGTH));
    const asWritten = this.headings.map(essence);
    const withoutRemark = this.headings.map((heading) => essence(heading.replace(/[([].*[)\]]\W*$/, '')));

    for (const [key, { aliases = [], required }] of Object.entries(columns) as [Key, Column][]) {
      const names = [key, ...aliases].map(essence).filter(Boolean);
      const found = this.place(key, names, asWritten) || this.place(key, names, withoutRemark);
      if (!found && required) this.missing.push(key);
    }
  }

  get complete(): boolean {
    return this.positions.size > 0 && this.missing.length === 0;
  }

  get ignored(): string[] {
    const used = new Set(this.positions.values());
    return this.headings.filter((heading, position) => heading && !used.has(position));
  }

  refuseDoubles(): void {
    const [heading] = this.doubled;
    if (heading) throw new UnreadableTable(`Two columns are headed "${heading}". Remove or rename one of them.`);
  }

  private place(key: Key, names: string[], headings: string[]): boolean {
    const name = names.find((candidate) => headings.includes(candidate));
    if (!name) return false;
    const position = headings.indexOf(name);
    this.positions.set(key, position);
    if (headings.lastIndexOf(name) !== position) this.doubled.push(this.headings[position] ?? key);
    return true;
  }
}

/** Says what the row that came closest to a header lacks. */
export function noHeader<Key extends string>(tried: Header<Key>[], columns: Record<Key, Column>): UnreadableTable {
  const [closest] = tried.toSorted((a, b) => b.positions.size - a.positions.size);
  if (!closest) return new UnreadableTable('The file is empty.');
  if (closest.positions.size === 0) {
    const wanted = closest.missing.length > 0 ? closest.missing : Object.keys(columns);
    return new UnreadableTable(`The file has no header row. Add one that names the columns ${quoted(wanted)}.`);
  }
  const present = closest.headings.filter(Boolean).slice(0, 20);
  return new UnreadableTable(`The header row lacks ${quoted(closest.missing)}. It has ${quoted(present)}.`);
}

export function isBlank(cells: readonly string[]): boolean {
  return !cells.some((cell) => /\S/.test(cell));
}

function essence(heading: string): string {
  return heading
    .normalize('NFKD')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

function quoted(names: string[]): string {
  return new Intl.ListFormat('en-GB').format(names.map((name) => `"${name}"`));
}

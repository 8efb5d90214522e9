import { Header, HEADER_SEARCH_ROWS, isBlank, noHeader } from './header.js';
import { UnreadableTable, type Sheet, type TableRequest, type TableRow } from './table.js';

const MAX_SPREADSHEET_ROWS = 1_048_576;
const FORMULA_ERROR = /^#(?:N\/A|REF!|NAME\?|VALUE!|DIV\/0!|NUM!|NULL!|SPILL!)$/;
const INVISIBLE = /[\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]/g;

/** Takes the rows of one sheet in order, finds the header among them, and keeps the wanted cells below it. */
export class SheetReader<Key extends string> {
  readonly tried: Header<Key>[] = [];
  header: Header<Key> | undefined;
  rowCount = 0;
  private readonly rows: TableRow<Key>[] = [];
  private readonly keys: Key[];
  private charactersLeft: number;

  constructor(private readonly request: TableRequest<Key>) {
    this.keys = Object.keys(request.columns) as Key[];
    // A workbook is compressed, and can point a million cells at one long text.
    this.charactersLeft = 2 * request.maxBytes;
  }

  get hasGivenUp(): boolean {
    return !this.header && this.tried.length >= HEADER_SEARCH_ROWS;
  }

  add(line: number, cells: readonly string[]): void {
    if (line > Math.max(MAX_SPREADSHEET_ROWS, 2 * this.request.maxRows)) throw this.tooManyRows();
    if (isBlank(cells) || this.hasGivenUp) return;
    if (this.header) return this.keep(line, cells, this.header);

    const header = new Header(cells, this.request.columns);
    this.tried.push(header);
    if (!header.complete) return;
    header.refuseDoubles();
    this.header = header;
  }

  finish(): Sheet<Key> {
    const { header, rows } = this;
    if (!header) throw noHeader(this.tried, this.request.columns);
    const headings: Sheet<Key>['headings'] = {};
    for (const [key, position] of header.positions) headings[key] = header.headings[position];
    return { rows, headings, ignoredColumns: header.ignored };
  }

  tooManyRows(): UnreadableTable {
    const limit = this.request.maxRows.toLocaleString('en');
    return new UnreadableTable(`The file has more than ${limit} rows. Split it into several.`);
  }

  private keep(line: number, saved: readonly string[], header: Header<Key>): void {
    const repeatsHeader = header.headings.every((heading, position) => heading === (saved[position] ?? '').trim());
    if (repeatsHeader && header.headings.length > 1) return;
    if (this.rowCount++ >= this.request.maxRows) throw this.tooManyRows();

    const cells = {} as Record<Key, string>;
    for (const key of this.keys) {
      const position = header.positions.get(key);
      const cell = position === undefined ? '' : (saved[position] ?? '');
      if (FORMULA_ERROR.test(cell)) {
        throw new UnreadableTable(`Row ${line}, column "${key}" holds the formula error ${cell} instead of a value.`);
      }
      this.charactersLeft -= cell.length;
      cells[key] = this.request.columns[key].verbatim ? cell : tidy(cell);
    }
    if (this.charactersLeft < 0) throw new UnreadableTable('The file holds too much text. Split it into several.');
    if (this.request.take) this.request.take({ line, cells });
    else this.rows.push({ line, cells });
  }
}

/** Also undoes the two ways in which exports keep a cell as text: ="007" and '+49. */
function tidy(cell: string): string {
  return cell
    .replace(INVISIBLE, '')
    .replace(/[\u00a0\u202f]/g, ' ')
    .trim()
    .replace(/^="([^"]*)"$|^'(?=[=+\-@])/, '$1')
    .normalize();
}

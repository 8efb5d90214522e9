import { Readable } from 'node:stream';
import { stringify, type Options } from 'csv-stringify/sync';
import { giveWay } from '#libs/runtime';

type Rows = AsyncIterable<Record<string, unknown>> | Iterable<Record<string, unknown>>;

const ROWS_PER_CHUNK = 250;
// Quoting semicolons and tabs keeps a cell whole in spreadsheets that split on those too.
const FORMAT: Options = { record_delimiter: '\r\n', quoted_match: /[;\t\r\n]/ };
const STARTS_FORMULA = /^(?:[\t\r\n]|[\s\p{Cc}]*[=+\-@＝＋－＠])/u;
const NEGATIVE_NUMBER = /^-\d+(?:\.\d+)?$/;

/**
 * CSV with a header row, pulled from `rows` only as fast as it is read. Text that a spreadsheet would run as a formula
 * gets a leading apostrophe. Excel needs `bom` to read UTF-8; most programs do better without.
 */
export function csvStream(columns: readonly string[], rows: Rows, { bom = false }: { bom?: boolean } = {}): Readable {
  return Readable.from(chunks(columns, rows, bom), { objectMode: false });
}

async function* chunks(columns: readonly string[], rows: Rows, bom: boolean): AsyncGenerator<string> {
  // The header waits for the first rows, so that a source which fails at once can still be answered with an error.
  let records = [columns.map(cell)];
  let start = bom ? '\ufeff' : '';
  for await (const row of rows) {
    records.push(columns.map((column) => cell(row[column])));
    if (records.length < ROWS_PER_CHUNK) continue;
    yield start + stringify(records, FORMAT);
    records = [];
    start = '';
    // SQLite answers synchronously, so without this a fast reader would keep the event loop to itself.
    await giveWay();
  }
  if (records.length > 0) yield start + stringify(records, FORMAT);
}

function cell(value: unknown): string {
  const text = asText(value);
  return STARTS_FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text;
}

function asText(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'string') return value;
  if (typeof value === 'bigint') return String(value);
  return value instanceof Date ? value.toISOString() : JSON.stringify(value);
}

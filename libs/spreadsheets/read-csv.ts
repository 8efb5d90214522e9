import { finished } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { giveWay } from '#libs/runtime';
import { dialectOf, type Dialect } from './csv-dialect.js';
import { decode, encodingOf } from './encoding.js';
import { isBlank } from './header.js';
import { SheetReader } from './sheet-reader.js';
import { UnreadableTable, type Table, type TableRequest } from './table.js';

const MAX_ROW_CHARACTERS = 128 * 1024;
const SPARE_ROWS = 10_000;

export async function readCsv<Key extends string>(file: Buffer, request: TableRequest<Key>): Promise<Table<Key>> {
  const { encoding, encodingGuessed } = encodingOf(file, request.encoding);
  // DOS programs end a file with Ctrl-Z.
  const bytes = file.at(-1) === 0x1a && !encoding.startsWith('utf-16') ? file.subarray(0, -1) : file;
  const [start = ''] = decode(bytes, encoding);
  const dialect = dialectOf(start, request.columns);

  const sheet = new SheetReader(request);
  let unevenRows = 0;
  await eachRow(decode(bytes, encoding), dialect, (line, cells) => {
    // Such rows are slow to parse, so they count against the limit even when empty.
    if (sheet.header && cells.length !== dialect.width && ++unevenRows > request.maxRows + SPARE_ROWS)
      throw sheet.tooManyRows();
    if (sheet.header) refuseShifted(line, cells, dialect);
    sheet.add(line, cells);
  });
  return { ...sheet.finish(), encoding, encodingGuessed };
}

async function eachRow(
  pieces: Iterable<string>,
  { options, delimiter, width }: Dialect,
  take: (line: number, cells: string[]) => void,
): Promise<void> {
  let line = 0;
  const parser = parse({
    ...options,
    on_record: (cells: string[], { records, empty_lines }) => {
      line = records + empty_lines - 1;
      take(line, cells);
      return null;
    },
  });
  const outcome = finished(parser.resume()).catch((error: unknown) => error);
  // The parser builds a costly error for each row that is not as wide as its first, so a title must not be the first.
  parser.write(`""${delimiter.repeat(width - 1)}\n`);

  let sinceLastRow = 0;
  for (const piece of pieces) {
    const lineBefore = line;
    parser.write(piece);
    await giveWay();
    if (parser.destroyed) break;
    line = parser.info.records + parser.info.empty_lines - 1;
    sinceLastRow = line === lineBefore ? sinceLastRow + piece.length : 0;
    if (sinceLastRow > MAX_ROW_CHARACTERS) {
      throw new UnreadableTable(`Row ${line + 1} does not end. It is too long, or has a quote (") that is not closed.`);
    }
  }
  parser.end();

  const error = await outcome;
  if (error instanceof CsvError) throw strayQuote(line + 1);
  if (error instanceof Error) throw error;
}

/** A stray delimiter or quote moves values into the wrong columns, and must not pass for data. */
function refuseShifted(line: number, cells: string[], { delimiter, width }: Dialect): void {
  if (cells.some((cell) => cell.startsWith('"') && /[\r\n]/.test(cell) && cell.includes(delimiter)))
    throw strayQuote(line);
  if (cells.length > width && !isBlank(cells.slice(width))) {
    const mark = delimiter === '\t' ? 'a tab' : `"${delimiter}"`;
    throw new UnreadableTable(
      `Row ${line} has more cells than the header. Put quotes around a value that holds ${mark}.`,
    );
  }
}

function strayQuote(line: number): UnreadableTable {
  return new UnreadableTable(`Row ${line} has a quote (") that is not closed where its cell ends.`);
}

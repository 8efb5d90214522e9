import { parse, type Options } from 'csv-parse/sync';
import { Header, HEADER_SEARCH_ROWS, isBlank, noHeader } from './header.js';
import { UnreadableTable, type Column } from './table.js';

export interface Dialect {
  options: Options;
  delimiter: string;
  /** Cells in the header row, empty ones included. */
  width: number;
}

const DELIMITERS = [',', ';', '\t', '|'];
const LENIENT: Options = {
  record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
  relax_quotes: true,
  relax_column_count: true,
  skip_empty_lines: true,
};

/** The delimiter is the one under which a header appears: counting commas is fooled by titles and by names. */
export function dialectOf<Key extends string>(start: string, columns: Record<Key, Column>): Dialect {
  const declared = /^"?sep=(.)"?\s*?[\r\n]/i.exec(start)?.[1];
  const tried: Header<Key>[] = [];
  const dialects: (Dialect & { found: number })[] = [];

  for (const delimiter of declared ? [declared, ...DELIMITERS] : DELIMITERS) {
    for (const cells of firstRows(start, delimiter)) {
      const header = new Header(cells, columns);
      tried.push(header);
      if (!header.complete) continue;
      const options = { ...LENIENT, ...padding(cells), delimiter };
      dialects.push({ options, delimiter, width: cells.length, found: header.positions.size });
      break;
    }
  }

  const [best] = dialects.sort((a, b) => b.found - a.found);
  if (best) return best;
  if (/^\s*</.test(start)) throw new UnreadableTable('The file is a web page or XML. Save it as .xlsx or CSV.');
  throw noHeader(tried, columns);
}

/** Spaces beside every delimiter of the header show that those around a password are layout too. */
function padding(headings: string[]): Options {
  if (headings.length < 2) return {};
  return {
    ltrim: headings.slice(1).every((heading) => heading.startsWith(' ')),
    rtrim: headings.slice(0, -1).every((heading) => heading.endsWith(' ')),
  };
}

function firstRows(start: string, delimiter: string): string[][] {
  // The text may end inside a quoted cell, which is no fault of the file.
  const rows = parse(start, { ...LENIENT, delimiter, skip_records_with_error: true, to: 4 * HEADER_SEARCH_ROWS });
  return rows.filter((cells) => !isBlank(cells)).slice(0, HEADER_SEARCH_ROWS);
}

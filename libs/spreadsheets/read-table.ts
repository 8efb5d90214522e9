import { UnreadableTable, type Table, type TableRequest } from './table.js';

const ZIP = '504b';
const OTHER_FORMATS = [
  ['d0cf11e0', 'an old .xls workbook, or one with a password'],
  ['25504446', 'a PDF'],
  ['1f8b', 'compressed'],
] as const;

/** Reads a list from CSV or xlsx, told apart by content, without holding up the event loop. */
export async function readTable<Key extends string>(bytes: Buffer, request: TableRequest<Key>): Promise<Table<Key>> {
  if (bytes.length > request.maxBytes) {
    const megabytes = Number((request.maxBytes / 2 ** 20).toPrecision(2));
    throw new UnreadableTable(`The file is larger than ${megabytes} MB. Split it into several.`);
  }

  const signature = bytes.toString('hex', 0, 4);
  const [, format] = OTHER_FORMATS.find(([start]) => signature.startsWith(start)) ?? [];
  if (format) throw new UnreadableTable(`The file is ${format}. Save the list as a plain .xlsx or CSV file.`);

  // Loaded on first use: most runs of the server never see an import.
  if (signature.startsWith(`${ZIP}0`)) return (await import('./read-xlsx.js')).readXlsx(bytes, request);
  return (await import('./read-csv.js')).readCsv(bytes, request);
}

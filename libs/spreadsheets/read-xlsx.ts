import { noHeader } from './header.js';
import { SheetReader } from './sheet-reader.js';
import { UnreadableTable, type Table, type TableRequest } from './table.js';
import { tooLarge, XlsxArchive, type XmlVisitor } from './xlsx-archive.js';
import { numberAsText } from './xlsx-numbers.js';
import { cellText, readWorkbook, RichText, type Workbook } from './xlsx-workbook.js';

const UNPACKED_PER_FILE_BYTE = 10;
const MAX_COLUMNS = 1024;
const MAX_SHEETS = 200;

/** Reads the one visible sheet that has the table, wherever it stands among covers and notes. */
export async function readXlsx<Key extends string>(bytes: Buffer, request: TableRequest<Key>): Promise<Table<Key>> {
  const archive = await XlsxArchive.open(bytes, UNPACKED_PER_FILE_BYTE * request.maxBytes);
  const workbook = await readWorkbook(archive, 2 * request.maxBytes);
  if (workbook.visibleSheets.length > MAX_SHEETS) throw tooLarge();

  const sheets: SheetReader<Key>[] = [];
  let filled: { name: string; sheet: SheetReader<Key> } | undefined;
  for (const { name, path } of workbook.visibleSheets) {
    const sheet = new SheetReader(request);
    const isDone = (): boolean => sheet.hasGivenUp || (filled !== undefined && sheet.rowCount > 0);
    await archive.read(path, { ...rowsInto(sheet, workbook), isDone });
    sheets.push(sheet);
    if (sheet.rowCount === 0) continue;
    if (filled) {
      throw new UnreadableTable(`The sheets "${filled.name}" and "${name}" both hold a list. Import one at a time.`);
    }
    filled = { name, sheet };
  }

  const sheet = filled?.sheet ?? sheets.find(({ header }) => header);
  if (!sheet)
    throw noHeader(
      sheets.flatMap(({ tried }) => tried),
      request.columns,
    );
  return { ...sheet.finish(), encoding: 'xlsx', encodingGuessed: false };
}

function rowsInto<Key extends string>(sheet: SheetReader<Key>, workbook: Workbook): XmlVisitor {
  const inline = new RichText();
  let line = 0;
  let cells: string[] = [];
  let column = 0;
  let cell: Record<string, string> = {};

  return {
    open(name, attributes) {
      inline.open(name);
      if (name === 'row') {
        line = Number(attributes.r) || line + 1;
        cells = [];
        column = -1;
      } else if (name === 'c') {
        cell = attributes;
        column = attributes.r ? columnIndex(attributes.r) : column + 1;
      }
    },
    close(name, text) {
      inline.close(name, text);
      if (name === 'row') sheet.add(line, cells);
      if (name !== 'v' && name !== 'is') return;
      const value = name === 'is' ? inline.take() : storedValue(text, cell, workbook);
      if (column < MAX_COLUMNS) cells[column] = value;
    },
  };
}

function storedValue(stored: string, { t: type = 'n', s: style }: Record<string, string>, workbook: Workbook): string {
  if (type === 's') return workbook.sharedTexts[Number(stored)] ?? '';
  if (type === 'n') return numberAsText(stored, workbook.styles[Number(style ?? 0)] ?? 1, workbook.dateSystem);
  if (type === 'b') return stored === '1' ? 'TRUE' : 'FALSE';
  return cellText(stored);
}

/** "A7" is 0, "AA7" is 26. */
function columnIndex(reference: string): number {
  let number = 0;
  for (const letter of reference.replace(/\d+$/, '')) number = number * 26 + parseInt(letter, 36) - 9;
  return number - 1;
}

import { posix } from 'node:path';
import { UnreadableTable } from './table.js';
import { tooLarge, type XlsxArchive } from './xlsx-archive.js';
import { numberStyle, type DateSystem, type NumberStyle } from './xlsx-numbers.js';

/** What a workbook holds besides its cells, and what they refer to by number. */
export interface Workbook {
  visibleSheets: { name: string; path: string }[];
  sharedTexts: string[];
  styles: NumberStyle[];
  dateSystem: DateSystem;
}

type Attributes = Record<string, string>;

const MAX_SHARED_TEXTS = 2_000_000;
const MAX_LISTED = 70_000;

export async function readWorkbook(archive: XlsxArchive, maxCharacters: number): Promise<Workbook> {
  const book = await listed(archive, 'xl/workbook.xml', ['sheets/sheet', 'workbook/workbookPr']);
  const [sheets = [], [settings] = []] = book;
  if (sheets.length === 0) throw new UnreadableTable('The file is not an .xlsx workbook. Save it as .xlsx or CSV.');

  const [links = []] = await listed(archive, 'xl/_rels/workbook.xml.rels', ['Relationships/Relationship']);
  const pathOf = (link?: Attributes): string => posix.resolve('/xl', link?.Target ?? '').slice(1);
  const paths = new Map(links.map((link) => [link.Id, pathOf(link)]));
  const part = (type: string): string => pathOf(links.find((link) => link.Type?.endsWith(`/${type}`)));

  const [formats = [], styles = []] = await listed(archive, part('styles'), ['numFmts/numFmt', 'cellXfs/xf']);
  const codes = new Map(formats.map(({ numFmtId, formatCode }) => [numFmtId, formatCode]));

  return {
    visibleSheets: sheets
      .filter(({ state = 'visible' }) => state === 'visible')
      .map((sheet) => ({ name: sheet.name ?? '', path: paths.get(linkId(sheet)) ?? '' })),
    sharedTexts: await readSharedTexts(archive, part('sharedStrings'), maxCharacters),
    styles: styles.map(({ numFmtId }) => numberStyle(Number(numFmtId), codes.get(numFmtId))),
    dateSystem: ['1', 'true'].includes(settings?.date1904 ?? '') ? 1904 : 1900,
  };
}

/** Gathers a text from its runs (bold, red…), without the reading aids that Japanese Excel stores beside them. */
export class RichText {
  private text = '';
  private inReadingAid = false;

  open(name: string): void {
    if (name === 'rPh') this.inReadingAid = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.inReadingAid = false;
    if (name === 't' && !this.inReadingAid) this.text += text;
  }

  take(): string {
    const text = cellText(this.text);
    this.text = '';
    return text;
  }
}

export function cellText(stored: string): string {
  const text = stored.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  // A copy, because in V8 a slice keeps alive the whole piece of XML that it was cut from.
  return Buffer.from(text.replaceAll('\0', '')).toString();
}

async function readSharedTexts(archive: XlsxArchive, path: string, maxCharacters: number): Promise<string[]> {
  const texts: string[] = [];
  const runs = new RichText();
  let characters = 0;
  await archive.read(path, {
    open: (name) => runs.open(name),
    close(name, text) {
      runs.close(name, text);
      if (name === 'si') texts.push(runs.take());
      if (name === 't') characters += text.length;
      if (characters > maxCharacters || texts.length > MAX_SHARED_TEXTS) throw tooLarge();
    },
  });
  return texts;
}

/** For each "parent/child" asked for, the attributes of all such children. */
async function listed(archive: XlsxArchive, path: string, wanted: string[]): Promise<Attributes[][]> {
  const lists = wanted.map((): Attributes[] => []);
  const ancestors: string[] = [];
  await archive.read(path, {
    open(name, attributes) {
      const count = lists[wanted.indexOf(`${ancestors.at(-1)}/${name}`)]?.push(attributes) ?? 0;
      if (count > MAX_LISTED) throw tooLarge();
      ancestors.push(name);
    },
    close: () => ancestors.pop(),
  });
  return lists;
}

function linkId(sheet: Attributes): string | undefined {
  return Object.entries(sheet).find(([name]) => name.endsWith(':id'))?.[1];
}

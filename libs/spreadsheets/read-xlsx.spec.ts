import { buffer } from 'node:stream/consumers';
import { describe, expect, it } from 'vitest';
import { ZipFile } from 'yazl';
import { readTable } from './index.js';

const read = (file: Buffer) =>
  readTable(file, {
    columns: { username: { required: true }, value: { verbatim: true } },
    maxBytes: 2 ** 20,
    maxRows: 500,
  });

const text = (value: string) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const row = (...cells: string[]) => `<row>${cells.join('')}</row>`;
const HEADER = row(text('Username'), text('Value'));
const LIST = HEADER + row(text('anna'));

function zip(parts: Record<string, string>) {
  const archive = new ZipFile();
  for (const [path, xml] of Object.entries(parts)) archive.addBuffer(Buffer.from(xml), path);
  archive.end();
  return buffer(archive.outputStream);
}

function workbook(sheets: Record<string, string>, { settings = '', shared = '' } = {}) {
  const names = Object.keys(sheets);
  const listed = names.map(
    (name) => `<sheet name="${name}" r:id="${name}" ${name === 'Hidden' ? 'state="hidden"' : ''}/>`,
  );
  const links = [...names, 'styles', 'sharedStrings'].map(
    (id) => `<Relationship Id="${id}" Type="/${id}" Target="${id}.xml"/>`,
  );
  return zip({
    'xl/workbook.xml': `<workbook><workbookPr ${settings}/><sheets>${listed.join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${shared}</sst>`,
    'xl/styles.xml': `<styleSheet>
      <numFmts><numFmt numFmtId="164" formatCode="0000"/><numFmt numFmtId="165" formatCode="[Red]0 &quot;days&quot;"/></numFmts>
      <cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name) => [`xl/${name}.xml`, `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`]),
    ),
  });
}

async function valueOf(cell: string, more = {}) {
  return (await read(await workbook({ Members: HEADER + row(text('anna'), cell) }, more))).rows[0]?.cells.value;
}

describe('an xlsx workbook', () => {
  it.each([
    ['<c><v>1234</v></c>', '1234'],
    ['<c><v>0.30000000000000004</v></c>', '0.3'],
    ['<c><v>4.9151123456E+12</v></c>', '4915112345600'],
    ['<c s="2"><v>42</v></c>', '0042'],
    ['<c s="3"><v>7</v></c>', '7'],
    ['<c s="1"><v>45292</v></c>', '2024-01-01'],
    ['<c s="1"><v>45292.75</v></c>', '2024-01-01 18:00:00'],
    ['<c t="b"><v>1</v></c>', 'TRUE'],
    ['<c t="str"><f>A1&amp;"x"</f><v>annax</v></c>', 'annax'],
    [text(' a&amp;b_x000D_ '), ' a&b\r '],
  ])('gives the cell %s as "%s"', async (cell, value) => {
    expect(await valueOf(cell)).toBe(value);
  });

  it('counts days from 1904 where the workbook says so', async () => {
    expect(await valueOf('<c s="1"><v>43830</v></c>', { settings: 'date1904="1"' })).toBe('2024-01-01');
  });

  it('joins the runs of a shared text, without its reading aid', async () => {
    const shared = '<si><t/></si><si><r><t>山</t></r><r><t>田</t></r><rPh><t>ヤマダ</t></rPh></si>';
    expect(await valueOf('<c t="s"><v>1</v></c>', { shared })).toBe('山田');
  });

  it('has its list found behind a cover, under a title and among gaps', async () => {
    const at = (reference: string, value: string) => text(value).replace('<c', `<c r="${reference}"`);
    const Members = `${row(text('Our members'))}<row r="3">${at('B3', 'value')}${at('AA3', 'USERNAME')}</row>
      <row r="7">${at('AA7', 'anna')}</row><row r="8"><c r="B8" s="1"/></row>`;
    const table = await read(await workbook({ Cover: row(text('Read me')), Hidden: LIST, Members }));
    expect(table).toMatchObject({ encoding: 'xlsx', rows: [{ line: 7, cells: { username: 'anna', value: '' } }] });
  });

  it('is refused when a second list would be left behind', async () => {
    await expect(read(await workbook({ May: LIST, June: LIST }))).rejects.toThrow('"May" and "June" both hold a list');
  });

  it('is refused when it unpacks out of all proportion', async () => {
    await expect(read(await workbook({ Members: LIST + '<row/>'.repeat(1e6) }))).rejects.toThrow('unpacks to far more');
  });

  it('is refused when it understates what it unpacks to', async () => {
    const file = await workbook({ Members: LIST + '<row/>'.repeat(1e6) });
    const unpackedSizeOfLastPart = file.lastIndexOf('PK\x01\x02') + 24;
    file.writeUInt32LE(1000, unpackedSizeOfLastPart);
    await expect(read(file)).rejects.toThrow('damaged');
  });

  it('is refused when many cells point at one long text', async () => {
    const Members = HEADER + row('<c t="s"><v>0</v></c>').repeat(400);
    const file = await workbook({ Members }, { shared: `<si><t>${'x'.repeat(30_000)}</t></si>` });
    await expect(read(file)).rejects.toThrow('too much text');
  });

  it('is refused when cut off, or when it is another kind of archive', async () => {
    await expect(read((await workbook({ Members: LIST })).subarray(0, 300))).rejects.toThrow('damaged or incomplete');
    await expect(read(await zip({ 'content.xml': '<document/>' }))).rejects.toThrow('not an .xlsx workbook');
  });
});

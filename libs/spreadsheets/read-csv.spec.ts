import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { readTable, UnreadableTable } from './index.js';

const columns = {
  username: { aliases: ['login'], required: true },
  password: { required: true, verbatim: true },
  name: { aliases: ['full name'] },
};
const read = (file: string | Buffer, more = {}) =>
  readTable(Buffer.from(file), { columns, maxBytes: 2 ** 20, maxRows: 5000, ...more });
const cellsOf = async (file: string | Buffer) => (await read(file)).rows.map((row) => row.cells);

const CLEAN = 'username,password,name\nanna,s3cret,Anna Müller\n';
const ANNA = { username: 'anna', password: 's3cret', name: 'Anna Müller' };

describe('a CSV file', () => {
  it.each(['utf-8', 'utf-16le', 'utf-16be'])('is read in %s, with or without a byte-order mark', async (encoding) => {
    for (const addBOM of [true, false]) {
      const table = await read(iconv.encode(CLEAN, encoding, { addBOM }));
      expect(table).toMatchObject({ rows: [{ line: 2, cells: ANNA }], encoding, encodingGuessed: false });
    }
  });

  it.each([
    ['windows-1252', 'José Müller', 'François Søndergård', 'ÅSA'],
    ['windows-1252', '£5 guest'],
    ['windows-1250', 'Łukasz Wałęsa', 'Antonín Dvořák'],
    ['windows-1254', 'Ayşe Yılmaz', 'İbrahim Doğan'],
    ['windows-1251', 'Иван Петров', 'Анна'],
    ['windows-1253', 'Νίκος Παπαδόπουλος'],
    ['windows-1255', 'דוד כהן'],
    ['windows-1256', 'محمد عبد الله'],
    ['cp850', 'José Müller'],
    ['macintosh', 'José Müller'],
    ['shift_jis', '山田 太郎', 'さくら'],
    ['gbk', '王伟', '张秀英'],
    ['gbk', '王伟', 'José García'],
    ['big5', '陳怡君', '林志明'],
    ['windows-1252', 'Guðrún Þórsdóttir'],
    ['euc-kr', '김민준', '이서연'],
  ])('is recognised as %s by the name %s', async (encoding, ...names) => {
    const text = `username;password;name\r\n${names.map((name) => `guest;x;${name}\r\n`).join('')}`;
    const table = await read(iconv.encode(text, encoding));
    expect(table).toMatchObject({ encoding, encodingGuessed: true, rows: names.map((name) => ({ cells: { name } })) });
  });

  it('is read in the encoding that its sender names', async () => {
    const table = await read(iconv.encode('username,password\nиван,x', 'koi8-r'), { encoding: 'koi8-r' });
    expect(table.rows[0]?.cells).toEqual({ username: 'иван', password: 'x', name: '' });
    await expect(read(CLEAN, { encoding: 'klingon' })).rejects.toThrow('encoding is unknown');
  });

  it.each([
    ['a sep= line', 'sep=;\r\nusername;password;name\r\nanna;s3cret;Anna Müller\r\n'],
    ['tabs and old Mac line ends', 'username\tpassword\tname\ranna\ts3cret\tAnna Müller'],
    ['a title full of commas', 'Members, all, by name\n\nusername|password|name\nanna|s3cret|Anna Müller'],
    ['other headings in another order', 'Full_Name, PASSWORD (required), Login*\n"Anna Müller", s3cret, anna'],
    ['empty rows and columns', ',,,,\n,User Name,password,name,\n\n , ,,,\n,anna,s3cret,Anna Müller,,,\n,,,,\n\x1a'],
    ['a long run of empty lines', CLEAN + '\r\n'.repeat(100_000)],
    ['its header twice', `${CLEAN}username,password,name\n`],
    ['invisible marks', 'username,password,name\n="anna",s3cret,\u200eAnna\u00a0Mu\u0308ller\u00a0'],
  ])('with %s gives the clean result', async (_, file) => {
    expect(await cellsOf(file)).toEqual([ANNA]);
  });

  it('keeps the spaces of a password, and of nothing else', async () => {
    expect(await cellsOf('username,password\n anna , a"b ')).toEqual([
      { username: 'anna', password: ' a"b ', name: '' },
    ]);
  });

  it('numbers rows as a spreadsheet does, and names the columns that it left out', async () => {
    const table = await read('Members\r\n\r\nLogin,Password,Note\r\na,1,"two\r\nlines"\r\n\r\nb,2,');
    expect(table.rows.map((row) => row.line)).toEqual([4, 6]);
    expect(table).toMatchObject({ ignoredColumns: ['Note'], headings: { username: 'Login', password: 'Password' } });
  });

  it.each(
    [
      ['', 'The file is empty'],
      ['anna,s3cret', 'names the columns "username" and "password"'],
      ['Login;Pin\na;1', 'lacks "password". It has "Login" and "Pin"'],
      ['username,password,Password\na,1,2', 'Two columns are headed "password"'],
      [`${CLEAN}bo,x,Berg, Bo`, 'Row 3 has more cells than the header'],
      [`${CLEAN}bo,"x,Bo\ncy,y,Cy\n`, 'Row 3 has a quote'],
      [`${CLEAN}bo,"x,Bo\ncy,"y",Cy\n`, 'Row 3 has a quote'],
      [`${CLEAN}bo,#NAME?,Bo`, 'Row 3, column "password" holds the formula error #NAME?'],
      [CLEAN + ','.repeat(500_000), 'Row 3 does not end'],
      [CLEAN + ',\n'.repeat(400_000), 'more than 5,000 rows'],
      [CLEAN + 'a,b,c\n'.repeat(5000), 'more than 5,000 rows'],
      [Buffer.concat([Buffer.from(CLEAN), Buffer.from('jo,x,José', 'latin1')]), 'Line 3 is not valid utf-8'],
      [Buffer.alloc(2 ** 20 + 1), 'larger than 1 MB'],
      [`${CLEAN}bo,x\0,Bo`, 'Line 3 holds a NUL byte'],
      [Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'old .xls workbook'],
      ['<html><table>', 'web page'],
    ].map(([file, cause]) => ({ file: file!, cause: String(cause) })),
  )('is refused with: $cause', async ({ file, cause }) => {
    await expect(read(file)).rejects.toThrow(cause);
  });

  it('lets other work run while a long one is read', async () => {
    let turns = 0;
    const ticker = setInterval(() => turns++, 0);
    const { rows } = await read(CLEAN + 'guest,pässwörd,Sample\n'.repeat(40_000), { maxRows: 50_000 });
    clearInterval(ticker);
    expect(rows.filter((row) => row.cells.password === 'pässwörd')).toHaveLength(40_000);
    expect(turns).toBeGreaterThan(1);
  });

  it('gives back any password under any delimiter and encoding', async () => {
    const password = fc.string({ unit: fc.constantFrom(...'a ,;|\t"\'=é漢😀') });
    const delimiter = fc.constantFrom(',', ';', '\t', '|');
    const encoding = fc.constantFrom<iconv.Encoding>('utf-8', 'utf-16le', 'utf-16be');
    await fc.assert(
      fc.asyncProperty(fc.array(password), delimiter, encoding, async (passwords, delimiter, encoding) => {
        const text = stringify([['username', 'password'], ...passwords.map((each) => ['guest', each])], { delimiter });
        expect((await cellsOf(iconv.encode(text, encoding))).map((cells) => cells.password)).toEqual(passwords);
      }),
      { seed: 1252 },
    );
  });

  it('is read or refused with a reason, whatever its bytes', async () => {
    await fc.assert(
      fc.asyncProperty(fc.constantFrom('', CLEAN, 'PK\x03\x04'), fc.uint8Array(), async (start, rest) => {
        const outcome = await read(Buffer.concat([Buffer.from(start), rest])).catch((error) => error);
        expect(outcome instanceof UnreadableTable || Array.isArray(outcome.rows)).toBe(true);
      }),
      { seed: 1252, numRuns: 300 },
    );
  });
});

import { validateHeaderValue } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { attachment, csvStream } from './index.js';

const written = async (...args: Parameters<typeof csvStream>) => (await buffer(csvStream(...args))).toString();

describe('a CSV export', () => {
  it('writes each kind of value in the order of its columns', async () => {
    const row = { at: new Date(0), refund: -500, total: '-5.00', none: null, yes: true, plan: { a: 1 }, secret: 'x' };
    expect(await written(['refund', 'total', 'none', 'yes', 'at', 'plan'], [row])).toBe(
      'refund,total,none,yes,at,plan\r\n-500,-5.00,,true,1970-01-01T00:00:00.000Z,"{""a"":1}"\r\n',
    );
  });

  it('has a header even without rows, and a byte-order mark only on request', async () => {
    expect(await written(['a'], [])).toBe('a\r\n');
    expect(await written(['a'], Array(600).fill({ a: 1 }), { bom: true })).toBe(`\ufeffa\r\n${'1\r\n'.repeat(600)}`);
  });

  it.each(['=1+1', '+1', '-1+1', '@SUM(A1)', '\t=1', '\r=1', '  =1', '＝1'])('keeps %j as text', async (note) => {
    expect(parse(await written(['note'], [{ note }]))).toEqual([['note'], [`'${note}`]]);
  });

  it('gives any other text back unchanged', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'a,;"\'\r\n\t =é😀') }).map((rest) => `x${rest}`);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.record({ a: text, b: text })), async (rows) => {
        expect(parse(await written(['a', 'b'], rows), { columns: true })).toEqual(rows);
      }),
      { seed: 4180 },
    );
  });

  it('lets go of its source when the reader leaves', async () => {
    let released = false;
    async function* endless() {
      try {
        for (;;) yield { a: 1 };
      } finally {
        released = true;
      }
    }
    const stream = csvStream(['a'], endless());
    stream.once('data', () => stream.destroy());
    await expect.poll(() => released).toBe(true);
  });
});

describe('the name of a download', () => {
  it.each([
    ['sales 2026.csv', 'attachment; filename="sales 2026.csv"'],
    ['../a/"b"\r\n.csv', 'attachment; filename="a-b-.csv"'],
    ['.pdf', 'attachment; filename="download.pdf"'],
    ["Café's 😀.pdf", `attachment; filename="Cafe_s _.pdf"; filename*=UTF-8''Caf%C3%A9%27s%20%F0%9F%98%80.pdf`],
  ])('turns %j into a safe header', (name, header) => {
    expect(attachment(name)).toBe(header);
  });

  it('is a valid header that keeps the extension, whatever the name', () => {
    fc.assert(
      fc.property(fc.string({ unit: 'binary', maxLength: 300 }), (name) => {
        const header = attachment(`${name}\ud800.csv`);
        validateHeaderValue('content-disposition', header);
        expect(header).toMatch(/^attachment; filename="[^"/\\]+\.csv"/);
      }),
      { seed: 6266 },
    );
  });
});

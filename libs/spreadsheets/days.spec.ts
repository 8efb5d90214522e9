import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseDays } from './index.js';

const parseDay = (text: string) => parseDays([text])[0]!;
const daysOf = (column: string[]) => parseDays(column).map((parsed) => parsed && (parsed.ok ? parsed.day : 'refused'));

describe('a date', () => {
  it.each([
    ' 2026-03-25 ',
    '2026/3/25',
    '20260325',
    '2026-03-25T00:00:00.000Z',
    '25/03/2026',
    '3/25/26 2:30 PM',
    '25. 3. 2026',
    '25-Mar-26',
    'Wednesday, March 25th, 2026',
    '25. März 2026',
    '25 de marzo de 2026',
    '２０２６年3月25日',
  ])('is read from "%s"', (text) => {
    expect(parseDay(text)).toEqual({ ok: true, day: '2026-03-25' });
  });

  it.each(['-', 'soon', '2026-02-30', '13/13/2026', '46106', 'March 2026', '0026-03-25'])('is not "%s"', (text) => {
    expect(parseDay(text)).toEqual({ ok: false, reason: expect.stringContaining('is not a date') });
  });

  it('is refused, with both readings, when day and month could be swapped', () => {
    expect(parseDay('01/02/2024')).toEqual({ ok: false, reason: expect.stringContaining('2024-02-01 or 2024-01-02') });
    expect(daysOf(['02/02/2024', '01.02.2024'])).toEqual(['2024-02-02', '2024-02-01']);
  });

  it('follows the order that the rest of its column shows, unless the column shows both', () => {
    expect(daysOf(['01/02/2024', '', '25/02/2024'])).toEqual(['2024-02-01', undefined, '2024-02-25']);
    expect(daysOf(['01/02/2024', '02/25/2024'])).toEqual(['2024-01-02', '2024-02-25']);
    expect(daysOf(['01/02/2024', '02/25/2024', '25/02/2024'])[0]).toBe('refused');
  });

  it('is never misread as some country writes it', () => {
    const date = fc.date({ min: new Date('2000-01-01'), max: new Date('2099-12-31'), noInvalidDate: true });
    const locale = fc.constantFrom('en-US', 'en-GB', 'de', 'fr', 'es', 'it', 'nl', 'pt');
    const dateStyle = fc.constantFrom('short', 'medium', 'long', 'full');
    fc.assert(
      fc.property(date, locale, dateStyle, (date, locale, dateStyle) => {
        const parsed = parseDay(date.toLocaleDateString(locale, { dateStyle, timeZone: 'UTC' }));
        if (parsed.ok) expect(parsed.day).toBe(date.toISOString().slice(0, 10));
        else expect(parsed.reason).toContain('two ways');
      }),
      { seed: 8601, numRuns: 500 },
    );
  });
});

/** `day` is "2026-03-01"; `reason` is a sentence that quotes the cell. */
export type ParsedDay = { ok: true; day: string } | { ok: false; reason: string };

type Order = 'day-first' | 'month-first';

const MAX_LENGTH = 60;
const TIME_OF_DAY =
  /(?:t|,? )\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:z|utc|gmt|[+-]\d\d:?(?:\d\d)?)?$/;
const YEAR_FIRST = /^(\d{4}) ?[-/.年년] ?(\d{1,2}) ?[-/.月월] ?(\d{1,2})[.日일]?$|^(\d{4})(\d\d)(\d\d)$/;
const YEAR_LAST = /^(\d{1,2})([-/. ]) ?(\d{1,2})\2 ?(\d{4}|\d\d)$/;
const LANGUAGES = ['en', 'de', 'fr', 'es', 'it', 'pt', 'nl'];
const MONTH_STYLES = [{ month: 'long' }, { month: 'short' }] as const;
let monthNames: string[][] | undefined;

/**
 * Reads a column, in which one 25/03/2026 tells what 01/02/2026 means. An empty cell gives undefined, a time of day is
 * dropped, and a year of two digits is in this century.
 */
export function parseDays(column: readonly string[]): (ParsedDay | undefined)[] {
  const spellings = [...new Set(column)].filter((text) => text.trim() !== '');
  const orders = new Set(spellings.map(orderShownBy).filter((order) => order !== undefined));
  const [order] = orders.size === 1 ? orders : [];
  const days = new Map(spellings.map((text) => [text, read(text, order)]));
  return column.map((text) => days.get(text));
}

function read(text: string, columnOrder: Order | undefined): ParsedDay {
  const date = plain(text);
  const yearLast = YEAR_LAST.exec(date);
  if (!yearLast) return dayOf(text, YEAR_FIRST.exec(date)?.slice(1).filter(Boolean) ?? withMonthName(date));

  const [, first = '', mark, second = '', year = ''] = yearLast;
  // The countries that write dates with points put the day first.
  const usualOrder = mark === '.' || Number(first) === Number(second) ? 'day-first' : undefined;
  const order = orderShownBy(text) ?? columnOrder ?? usualOrder;
  const dayFirst = dayOf(text, [year, second, first]);
  const monthFirst = dayOf(text, [year, first, second]);
  if (order) return order === 'day-first' ? dayFirst : monthFirst;
  if (!dayFirst.ok || !monthFirst.ok) return dayFirst;
  return { ok: false, reason: `"${text}" can be read in two ways. Write ${dayFirst.day} or ${monthFirst.day}.` };
}

function orderShownBy(text: string): Order | undefined {
  const [, first, , second] = YEAR_LAST.exec(plain(text)) ?? [];
  const [firstIsDay, secondIsDay] = [Number(first) > 12, Number(second) > 12];
  if (firstIsDay === secondIsDay) return undefined;
  return firstIsDay ? 'day-first' : 'month-first';
}

/** "1 March 2026", "Sunday, March 1st, 2026", "01-Mar-26", "1. März 2026" */
function withMonthName(date: string): string[] {
  const [first = '', second = '', ...more] = date.match(/\d+/g) ?? [];
  // A weekday comes before the month, and the Spanish "mar" can be either.
  const month = (date.match(/\p{L}{3,}/gu) ?? []).map(monthNumber).findLast((number) => number > 0);
  if (!month || more.length > 0) return [];
  return first.length === 4 ? [first, String(month), second] : [second, String(month), first];
}

function monthNumber(word: string): number {
  monthNames ??= Array.from({ length: 12 }, (_, month) =>
    LANGUAGES.flatMap((language) =>
      MONTH_STYLES.map((style) => plain(new Date(2000, month, 15).toLocaleString(language, style))),
    ),
  );
  const isNamed = (names: string[]): boolean => names.some((name) => name.startsWith(word));
  return monthNames.filter(isNamed).length === 1 ? monthNames.findIndex(isNamed) + 1 : 0;
}

function dayOf(text: string, [year = '', month = '', dayOfMonth = '']: string[]): ParsedDay {
  const day = `${year.length === 2 ? `20${year}` : year}-${month.padStart(2, '0')}-${dayOfMonth.padStart(2, '0')}`;
  const exists = /^(?:19|[2-9]\d)\d\d-\d\d-\d\d$/.test(day) && new Date(day).toJSON()?.startsWith(day);
  if (exists) return { ok: true, day };
  return { ok: false, reason: `"${text.slice(0, MAX_LENGTH)}" is not a date. Write year-month-day, as in 2030-12-31.` };
}

function plain(text: string): string {
  if (text.length > MAX_LENGTH) return '';
  return text.normalize('NFKC').toLowerCase().replace(/\s+/g, ' ').trim().replace(TIME_OF_DAY, '');
}

import type { HelperDeclareSpec, HelperOptions } from 'handlebars';
import { DateTime } from 'luxon';
import type { Permission } from '#libs/authority';
import { formatMoney, type Money } from '#libs/money';
import { DAY, HOUR, MINUTE, SECOND } from '#libs/runtime';
import { linkWith, shellOf } from './shell.js';

const NOTHING = '—';
const timeFormats: Record<string, string> = {
  date: 'd LLL yyyy',
  time: 'HH:mm',
  minute: 'd LLL yyyy, HH:mm',
  second: 'd LLL yyyy, HH:mm:ss',
};
const numbers = new Intl.NumberFormat('en', { maximumFractionDigits: 1 });

export const inFigures = (count: number): string => numbers.format(count);

const counted = (count: number, one: string, many = `${one}s`): string =>
  `${inFigures(count)} ${count === 1 ? one : many}`;

/** The largest unit and the one after it: "2 days 3 hours". */
function durationInWords(ms: number, units = 2): string {
  const parts = [
    [Math.floor(ms / DAY), 'day'],
    [Math.floor((ms % DAY) / HOUR), 'hour'],
    [Math.floor((ms % HOUR) / MINUTE), 'minute'],
  ] as const;
  const first = parts.findIndex(([count]) => count > 0);
  if (first < 0) return counted(Math.max(0, Math.floor(ms / SECOND)), 'second');
  const shown = parts.slice(first, first + units).filter(([count]) => count > 0);
  return shown.map(([count, unit]) => counted(count, unit)).join(' ');
}

/** In units of 1,024, as the gateway counts. */
function bytesInWords(bytes: number): string {
  const power = Math.min(4, Math.floor(Math.log2(Math.max(1, bytes)) / 10));
  return `${inFigures(bytes / 1024 ** power)} ${['B', 'KB', 'MB', 'GB', 'TB'][power]}`;
}

/** A word that shows a dash for a value that is not there. */
function showing<Value, Hash = object>(show: (value: Value, hash: Hash, options: HelperOptions) => string) {
  return (value: Value | null | undefined, options: HelperOptions): string =>
    value === null || value === undefined ? NOTHING : show(value, options.hash as Hash, options);
}

// A word hides any field of the same name in every template, guests' pages included: hence the prefixes.
export const adminWords: HelperDeclareSpec = {
  may: (permission: Permission, options: HelperOptions) => shellOf(options).actor?.may(permission) ?? false,

  /** In the zone given, or the current site's. With neither it is UTC, and says so. */
  'as-time': showing<number, { zone?: string; show?: string }>((at, { zone, show = 'minute' }, options) => {
    const known = zone ?? shellOf(options).site?.timeZone;
    const time = DateTime.fromMillis(at, { zone: known ?? 'utc', locale: 'en' }).toFormat(timeFormats[show] ?? show);
    return known || show === 'date' ? time : `${time} UTC`;
  }),
  'as-ago': showing<number>((at, _, options) => {
    const ms = shellOf(options).now - at;
    if (Math.abs(ms) < MINUTE) return ms >= 0 ? 'just now' : 'in under a minute';
    return ms > 0 ? `${durationInWords(ms, 1)} ago` : `in ${durationInWords(-ms, 1)}`;
  }),
  'as-duration': showing<number>((ms) => durationInWords(ms)),
  'as-minutes': showing<number>((minutes) => durationInWords(minutes * MINUTE, 3)),
  'as-bytes': showing<number>(bytesInWords),
  'as-number': showing<number, { one?: string; many?: string }>((count, { one, many }) =>
    one ? counted(count, one, many) : inFigures(count),
  ),
  'as-money': showing<Money | number, { currency: string }>((money, { currency }) =>
    formatMoney(typeof money === 'number' ? { amount: money, currency } : money),
  ),
  'as-words': showing<string>((key) => key.replace(/[-_.]/g, ' ').replace(/^./, (first) => first.toUpperCase())),
  'as-list': showing<unknown[]>((items) => items.join(', ') || NOTHING),
  'as-url': (text: string | number | null | undefined) => encodeURIComponent(text ?? ''),
  'as-initial': (name: string) => /[\p{L}\p{N}]/u.exec(name)?.[0].toUpperCase() ?? '·',

  /** `(pairs "cash" "Cash" "card" "Card terminal")`: values and their labels. */
  pairs: (...args: unknown[]) =>
    args.slice(0, -1).flatMap((value, index) => (index % 2 === 0 ? [{ value, label: args[index + 1] }] : [])),
  /** This page's filters, from the first page on, with the given ones changed. `to` names another path. */
  'with-query': (options: HelperOptions) => {
    const { to, ...changes } = options.hash as { to?: string };
    return linkWith(shellOf(options), { cursor: undefined, ...changes }, to);
  },
};

import { minorDigits } from './currencies.js';

export interface Money {
  /** Whole minor units: cents, yen, fils. Negative for a refund. */
  amount: number;
  currency: string;
}

const WHOLE_IN_BASIS_POINTS = 10_000n;
const MAX_CACHED_FORMATS = 500;
const formats = new Map<string, Intl.NumberFormat>();

/** The amount for machines and form fields: "-1234.50". */
export function toDecimal({ amount, currency }: Money): string {
  if (!Number.isSafeInteger(amount)) throw new RangeError(`${amount} is not a whole number of minor units.`);
  const digits = minorDigits(currency);
  const figures = String(Math.abs(amount)).padStart(digits + 1, '0');
  const decimal = digits === 0 ? figures : `${figures.slice(0, -digits)}.${figures.slice(-digits)}`;
  return amount < 0 ? `-${decimal}` : decimal;
}

/** The amount for people: "€1,234.50", "1.234,50 €". */
export function formatMoney(money: Money, locale = 'en'): string {
  return formatFor(money.currency, locale).format(toDecimal(money) as `${number}`);
}

/** The tax inside a gross amount (1900 basis points are 19%). Halves round away from zero, so a refund mirrors its sale. */
export function includedTax(amount: number, rateBasisPoints: number): number {
  if (rateBasisPoints < 0) throw new RangeError('A tax rate cannot be negative.');
  const rate = BigInt(rateBasisPoints);
  const gross = WHOLE_IN_BASIS_POINTS + rate;
  const tax = (2n * BigInt(Math.abs(amount)) * rate + gross) / (2n * gross);
  return Number(amount < 0 ? -tax : tax);
}

function formatFor(currency: string, locale: string): Intl.NumberFormat {
  const key = `${currency} ${locale}`;
  let format = formats.get(key);
  if (!format) {
    const digits = minorDigits(currency);
    format = new Intl.NumberFormat(locale, {
      style: 'currency',
      currency,
      minimumFractionDigits: digits,
      maximumFractionDigits: digits,
    });
    if (formats.size >= MAX_CACHED_FORMATS) formats.clear();
    formats.set(key, format);
  }
  return format;
}

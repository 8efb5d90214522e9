import { minorDigits } from './currencies.js';
import { toDecimal, type Money } from './money.js';

/** `reason` is a sentence to show beside the field. */
export type ParsedAmount = { ok: true; money: Money } | { ok: false; reason: string };

const MAX_LENGTH = 60;
// Thousands, or India's lakhs and crores, with one kind of mark throughout.
const WHOLE_PART = /^(?:\d*|[1-9]\d{0,2}([ .,'])(?:\d{2,3}\1)*\d{3})$/;
const MARK_AND_THREE_DIGITS = /^[1-9]\d{0,2}[.,]\d{3}$/;

/** Reads an amount of zero or more as people type it: "12,50", "1 234.50", "€5", "5,- EUR". */
export function parseAmount(text: string, currency: string): ParsedAmount {
  const digits = minorDigits(currency);
  if (text.length > MAX_LENGTH) return refused('This is too long to be an amount.');

  const figure = withoutSign(plain(text), currency).replace(/(?<=\d)[.,][-–]{1,2}$/, '');
  if (/^[-−]/.test(figure)) return refused('The amount cannot be negative.');

  // A point before three digits is how `toDecimal` writes dinars, and yen have no decimals to confuse.
  const markIsClear = digits === 0 || (digits === 3 && figure.includes('.'));
  if (MARK_AND_THREE_DIGITS.test(figure) && !markIsClear) {
    const asDecimal = figure.replace(',', '.').slice(0, figure.length - 3 + digits);
    return refused(`${figure} can be read in two ways. Write ${figure.replace(/\D/, '')} or ${asDecimal}.`);
  }

  const [whole, fraction] = split(figure, digits);
  if (!/\d/.test(figure) || !WHOLE_PART.test(whole)) {
    const example = toDecimal({ amount: 1250, currency });
    return refused(`Enter an amount in ${currency}, such as ${example}.`);
  }
  if (/[1-9]/.test(fraction.slice(digits))) {
    return refused(digits === 0 ? `${currency} has no decimals.` : `${currency} has only ${digits} decimals.`);
  }

  const amount = Number(whole.replace(/\D/g, '') + fraction.slice(0, digits).padEnd(digits, '0'));
  return Number.isSafeInteger(amount) ? { ok: true, money: { amount, currency } } : refused('The amount is too large.');
}

function refused(reason: string): ParsedAmount {
  return { ok: false, reason };
}

function plain(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .replace(/[\u0660-\u0669\u06f0-\u06f9]/g, (arabicDigit) => String(arabicDigit.charCodeAt(0) % 16))
    .replaceAll('٫', '.')
    .replace(/[’٬]/g, "'")
    .replace(/\s+/g, ' ')
    .trim()
    .toUpperCase();
}

/** Only this currency's own signs go: "$5" must not pass for five euros. */
function withoutSign(text: string, currency: string): string {
  const symbols = (['symbol', 'narrowSymbol'] as const).flatMap((currencyDisplay) =>
    new Intl.NumberFormat('en', { style: 'currency', currency, currencyDisplay })
      .formatToParts(1)
      .filter((part) => part.type === 'currency')
      .map((part) => plain(part.value)),
  );
  for (const sign of [currency, ...symbols]) {
    if (text.startsWith(sign)) return text.slice(sign.length).trim();
    if (text.endsWith(sign)) return text.slice(0, -sign.length).trim();
  }
  return text;
}

function split(figure: string, digits: number): [whole: string, fraction: string] {
  const [, whole = figure, mark, fraction = ''] = /^(.*)([.,])(\d*)$/.exec(figure) ?? [];
  const marksThousands = !mark || whole.includes(mark) || (digits === 0 && MARK_AND_THREE_DIGITS.test(figure));
  return marksThousands ? [figure, ''] : [whole, fraction];
}

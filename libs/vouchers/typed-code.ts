import { randomFormats } from './code-format.js';

const MAX_TYPED_LENGTH = 1000;
const MAX_READINGS = 8;
export const SHORTEST_CODE = 6;
export const LONGEST_CODE = 32;

/** Each character, with those that a reader or a Cyrillic or Greek keyboard may put in its place. */
const lookAlikes: Record<string, string> = {
  0: 'OQОΟ',
  1: 'ILІΙ',
  2: 'ZΖ',
  3: 'З',
  5: 'SЅ',
  6: 'G',
  8: 'BВΒ',
  A: 'АΑ',
  C: 'С',
  E: 'ЕΕ',
  H: 'НΗ',
  J: 'Ј',
  K: 'КΚ',
  M: 'МΜ',
  N: 'Ν',
  P: 'РΡ',
  T: 'ТΤ',
  V: 'U',
  X: 'ХΧ',
  Y: 'УΥ',
};
const meant = new Map(
  Object.entries(lookAlikes).flatMap(([character, others]) => Array.from(others, (other) => [other, character])),
);

/** Unicode keeps each script's ten digits in a row, from zero. */
function digitValue(digit: string): string {
  const point = digit.codePointAt(0) ?? 0;
  let zero = point;
  while (/\p{Nd}/u.test(String.fromCodePoint(zero - 1))) zero--;
  return String((point - zero) % 10);
}

/** The one spelling of a code, from which its keyed hash is made. Changing it would orphan stored vouchers. */
export function plainCode(text: string): string {
  return (
    text
      .normalize('NFKD')
      .toUpperCase()
      // Modifier letters include the Japanese long-vowel mark and the Arabic tatweel, which keyboards offer as a dash.
      .replace(/[^\p{L}\p{Nd}]|\p{Lm}|\p{Default_Ignorable_Code_Point}/gu, '')
      .replace(/(?![0-9])\p{Nd}/gu, digitValue)
      .replace(/[^0-9]/gu, (character) => meant.get(character) ?? character)
  );
}

function codeInLink(text: string): string | undefined {
  const query = /[?&](code=[^&#\s]+)/i.exec(text)?.[1];
  return query && [...new URLSearchParams(query).values()][0];
}

/**
 * The codes that a guest may mean, likeliest first. A paste can bring a QR code's link, a label ("Code: …") or a whole
 * sentence with it. Every reading is in effect a guess, so only one may have a weak code's shape.
 */
export function readings(typed: string): string[] {
  if (typed.length > MAX_TYPED_LENGTH) return [];
  // Most guests type just what is printed.
  const bare = typed.toUpperCase().replaceAll('-', '');
  if (isStrong(bare)) return [bare];
  const text = typed.normalize('NFKC');
  const linked = codeInLink(text);
  const afterLabel = /^[^:]*:\s*(.+)/.exec(text)?.[1];
  const whole = plainCode(linked ?? afterLabel ?? text);
  const printed = text.match(
    /(?<![\p{sc=Latin}\d])(\d{5}\p{Pd}\d{5}\p{Pd}\d{4}|[a-z\d]{5}\p{Pd}[a-z\d]{5})(?![\p{sc=Latin}\d])/giu,
  );
  const within = [...(printed ?? []), ...text.split(/\s+/)].map(plainCode).filter(isStrong);
  return [...new Set([whole, ...within])]
    .filter(({ length }) => length >= SHORTEST_CODE && length <= LONGEST_CODE)
    .slice(0, MAX_READINGS);
}

const strongShapes = Object.values(randomFormats).map(
  ({ alphabet, usualLength }) => new RegExp(`^[${alphabet}]{${usualLength}}$`),
);

/** Whether a plain code has the shape of a random one of the usual length, which no guesser can hope to hit. */
export function isStrong(plain: string): boolean {
  return strongShapes.some((shape) => shape.test(plain));
}

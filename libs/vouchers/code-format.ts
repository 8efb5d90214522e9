import { randomInt } from 'node:crypto';

export const formatNames = ['standard', 'digits', 'word'] as const;
export type FormatName = (typeof formatNames)[number];
export type RandomFormat = Exclude<FormatName, 'word'>;

/** The usual lengths give 46 bits each. The standard alphabet has at most one of any look-alikes (see typed-code.ts). */
export const randomFormats = {
  standard: { alphabet: '23456789ACDEFHJKMNPRTVWXY', usualLength: 10 },
  digits: { alphabet: '0123456789', usualLength: 14 },
} as const;

/** At most one in this many of a format's possible codes may be live. */
const SPARSENESS = 1_000_000;
const LONGEST_GROUP = 5;

export function liveCodesAllowed(format: RandomFormat, length: number): number {
  return Math.floor(randomFormats[format].alphabet.length ** length / SPARSENESS);
}

export function shortestLengthFor(format: RandomFormat, liveCodes: number): number {
  let length = 1;
  while (liveCodesAllowed(format, length) < liveCodes) length++;
  return length;
}

/** As printed: in groups of nearly equal size, whose hyphens also keep a spreadsheet from reading digits as a number. */
export function randomCode(format: RandomFormat, length: number): string {
  const { alphabet } = randomFormats[format];
  const groupSize = Math.ceil(length / Math.ceil(length / LONGEST_GROUP));
  let code = '';
  for (let index = 0; index < length; index++) {
    if (index > 0 && index % groupSize === 0) code += '-';
    code += alphabet.charAt(randomInt(alphabet.length));
  }
  return code;
}

import { randomInt } from 'node:crypto';
import type { Gateway } from '../gateway/gateway.js';
import { refuse } from '../gateway/refusal.js';
import type { Arguments } from './module.js';

const LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const ALPHABETS = { alpha: LETTERS, alnum: `${LETTERS}0123456789`, num: '0123456789' };
const FORMATS = ['alpha', 'alnum', 'num'] as const;
const SHAPES = { userid: /^[A-Za-z0-9_@-]{3,90}$/, code: /^[a-z0-9]{3,10}$/ };
const DRAWS = 50;

export function randomText(length: number, format: keyof typeof ALPHABETS = 'alnum'): string {
  const alphabet = ALPHABETS[format];
  return Array.from({ length }, () => alphabet[randomInt(alphabet.length)]).join('');
}

export function makePassword(args: Arguments): string {
  return randomText(args.integer('password_length', 3, 255) ?? 5, args.oneOf('password_format', FORMATS));
}

/** Gives a function that makes the user id or code of the nth account of a call: as given, counted up, or drawn. */
export function nameMaker(kind: 'userid' | 'code', args: Arguments, gateway: Gateway): (nth: number) => string {
  const given = args.matching(kind, SHAPES[kind]);
  if (given) return () => given;

  const format = args.oneOf(`${kind}_format`, FORMATS) ?? (kind === 'userid' ? 'alpha' : 'alnum');
  const length = args.integer(`${kind}_length`, 3, 90) ?? 5;
  const prefix = affix(kind, 'prefix', args, gateway);
  const suffix = affix(kind, 'suffix', args, gateway);
  const start = args.matching(`${kind}_start`, /^(\d{1,15}|auto)$/);
  const whole = (middle: string): string => prefix + middle + suffix;
  const counted = (number: number): string => whole(String(number).padStart(length, '0'));
  const isTaken = (name: string): unknown => gateway.accounts[kind === 'code' ? 'withCode' : 'withUserId'](name);

  const make = (nth: number): string => {
    if (start === 'auto') {
      let number = 1;
      while (isTaken(counted(number))) number += 1;
      return counted(number);
    }
    if (start) return counted(Number(start) + nth);
    let drawn = whole(randomText(length, format));
    for (let draw = 1; draw < DRAWS && isTaken(drawn); draw += 1) drawn = whole(randomText(length, format));
    return drawn;
  };
  return (nth) => {
    const name = make(nth);
    return SHAPES[kind].test(name) ? name : refuse(90, `${kind} would be too long or hold a wrong character`);
  };
}

function affix(kind: 'userid' | 'code', end: string, args: Arguments, { quirks }: Gateway): string {
  const name = `${kind}_${end}`;
  if (kind === 'userid') return args.text(name, 20) ?? '';
  return args.matching(name, quirks.codeAffixLimit === 'maximum' ? /^.{1,4}$/ : /^.{4,}$/) ?? '';
}

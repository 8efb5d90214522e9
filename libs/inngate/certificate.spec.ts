import { expect, test } from 'vitest';
import { parseFingerprint } from './certificate.js';

const hex = 'ab01'.repeat(16);
const pairs = hex.toUpperCase().match(/../g)!;

test.each([hex, pairs.join(':'), ` ${pairs.join(' ')}\n`, `sha256 Fingerprint=${pairs.join(':')}`, `SHA-256: ${hex}`])(
  'the fingerprint %j is read as lower-case hex',
  (typed) => expect(parseFingerprint(typed)).toBe(hex),
);

test.each(['', hex.slice(0, 40), `${hex}00`, hex.replace('a', 'g')])('%j is no SHA-256 fingerprint', (typed) => {
  expect(parseFingerprint(typed)).toBeUndefined();
});

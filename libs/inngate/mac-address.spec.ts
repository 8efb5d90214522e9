import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseMac } from './mac-address.js';

test.each([
  '00:22:41:06:DE:AD',
  '00-22-41-06-de-ad',
  '0022.4106.dead',
  '002241-06dead',
  '00224106DEAD',
  ' 00 22 41 06 de ad\n',
  '0:22:41:6:de:ad',
  '00–22–41–06–DE–AD',
  '\u200e００：２２：４１：０６：ＤＥ：ＡＤ',
])('%j is read as the canonical address', (typed) => {
  expect(parseMac(typed)).toBe('00:22:41:06:DE:AD');
});

test.each(['', '00:22:41:06:DE', '00:22:41:06:DE:AD:01', '00:22:41:06:DE:AG', '192.168.100.200', '00:22:41:06:DE:'])(
  '%j is no MAC address',
  (typed) => expect(parseMac(typed)).toBeUndefined(),
);

test('any six bytes survive any separator', () => {
  const bytes = fc.uint8Array({ minLength: 6, maxLength: 6 });
  const property = fc.property(bytes, fc.constantFrom(':', '-', ' ', '.', ''), (address, separator) => {
    const pairs = [...address].map((byte) => byte.toString(16).padStart(2, '0'));
    expect(parseMac(pairs.join(separator))).toBe(pairs.join(':').toUpperCase());
  });
  fc.assert(property, { seed: 1 });
});

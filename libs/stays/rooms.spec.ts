import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromPmsAmount, toPmsAmount } from './pms-settings.js';
import { roomKey, roomSpellings } from './rooms.js';

test.each([
  ['214', null, ['214']],
  [' 0214 ', null, ['0214', '214']],
  ['12 b', null, ['12 b', '12B']],
  ['Room 214', null, ['Room 214', '214']],
  ['#214', null, ['#214', '214']],
  ['٢١٤', null, ['٢١٤', '214']],
  ['２１４号室', null, ['２１４号室', '214']],
  ['North1', null, ['North1', 'NORTH1']],
  ['000', null, ['000', '0']],
  ['214', '####', ['214', '0214']],
  ['14', 'A-###', ['14', 'A-014']],
  ['2.14', '##-##', ['2.14', '02-14']],
  ['12345', '####', ['12345']],
  ['', null, []],
  ['1|2', null, []],
  ['1,2', null, []],
  ['1\n2', null, []],
  ['1'.repeat(31), null, []],
])('the room %j with the format %s is tried as %j', (typed, format, spellings) => {
  expect(roomSpellings(typed, format)).toEqual(spellings);
});

test('every spelling that reaches a room is counted against that room', () => {
  const typed = fc.stringMatching(/^(Room |#)?[0 ]{0,2}[0-9ab .-]{1,5}$/);
  fc.assert(
    fc.property(typed, fc.constantFrom(null, '####', 'A-###', '##-##'), (room, format) => {
      const keys = roomSpellings(room, format).map((spelling) => roomKey(spelling, format));
      expect(new Set(keys).size).toBeLessThanOrEqual(1);
    }),
    { seed: 4, numRuns: 500 },
  );
});

test.each([
  [450, 'EUR', null, 450],
  [500, 'EUR', 0, 5],
  [450, 'EUR', 0, undefined],
  [800, 'JPY', 2, 80_000],
  [1250, 'KWD', 2, 125],
])('%i minor units of %s, for a PMS with %s decimals, are %s', (amount, currency, amountDecimals, sent) => {
  expect(toPmsAmount({ amount, currency }, { amountDecimals })).toBe(sent);
});

test('an amount that can be posted reads back as itself', () => {
  const money = fc.record({ amount: fc.nat(1e9), currency: fc.constantFrom('EUR', 'JPY', 'KWD') });
  fc.assert(
    fc.property(money, fc.constantFrom(null, 0, 1, 2, 3, 4), (price, amountDecimals) => {
      const sent = toPmsAmount(price, { amountDecimals });
      if (sent !== undefined) expect(fromPmsAmount(sent, price.currency, { amountDecimals })).toEqual(price);
    }),
    { seed: 4 },
  );
});

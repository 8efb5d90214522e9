import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fromStripe, toStripe, whyNotChargeable } from './stripe-amounts.js';

test.each([
  ['EUR', 499, 499],
  ['JPY', 500, 500],
  ['KWD', 1250, 1250],
  ['HUF', 150_000, 150_000],
  ['ISK', 700, 70_000],
  ['MGA', 2_000_000, 20_000],
])('%s %i is %i at Stripe', (currency, amount, atStripe) => {
  expect([whyNotChargeable({ amount, currency }), toStripe({ amount, currency })]).toEqual([undefined, atStripe]);
});

test.each([
  ['KWD', 1255],
  ['MGA', 150],
  ['UGX', 5000],
  ['IQD', 5000],
  ['EUR', 0],
])('%s %i is not offered, rather than rounded or guessed', (currency, amount) => {
  expect(whyNotChargeable({ amount, currency })).toBeDefined();
});

test('a price that can be charged is a whole number at Stripe, and comes back the same', () => {
  const prices = fc.record({ amount: fc.nat(1e11), currency: fc.constantFrom('EUR', 'JPY', 'BHD', 'ISK', 'MGA') });
  fc.assert(
    fc.property(prices, (price) => {
      fc.pre(whyNotChargeable(price) === undefined);
      expect(Number.isSafeInteger(toStripe(price))).toBe(true);
      expect(fromStripe(toStripe(price), price.currency)).toBe(price.amount);
    }),
    { seed: 61 },
  );
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { formatMoney, includedTax, isCurrency, minorDigits, parseAmount, toDecimal } from './index.js';

const seeded = { seed: 4217, numRuns: 300 };
const anyMoney = fc.record({ amount: fc.maxSafeNat(), currency: fc.constantFrom('EUR', 'JPY', 'KWD', 'INR') });

describe('currencies', () => {
  it('have the decimals of ISO 4217, also where Intl shows fewer', () => {
    expect(['JPY', 'EUR', 'KWD', 'IQD', 'ALL', 'IDR'].map(minorDigits)).toEqual([0, 2, 3, 3, 2, 2]);
  });

  it('are only those that a guest can pay with', () => {
    expect(['EUR', 'eur', 'DEM', 'XAU', 'constructor', ''].filter(isCurrency)).toEqual(['EUR']);
    expect(() => minorDigits('XXX')).toThrow('XXX is not an ISO 4217 currency');
  });
});

describe('writing an amount', () => {
  it.each([
    [5, 'EUR', '0.05', '€0.05'],
    [-123450, 'EUR', '-1234.50', '-€1,234.50'],
    [1200, 'JPY', '1200', '¥1,200'],
    [1250, 'IQD', '1.250', 'IQD\u00a01.250'],
    [Number.MAX_SAFE_INTEGER, 'USD', '90071992547409.91', '$90,071,992,547,409.91'],
  ])('shows %i minor units of %s as %s', (amount, currency, decimal, formatted) => {
    expect(toDecimal({ amount, currency })).toBe(decimal);
    expect(formatMoney({ amount, currency }, 'en')).toBe(formatted);
  });

  it('refuses a fraction of a minor unit', () => {
    expect(() => toDecimal({ amount: 1.5, currency: 'EUR' })).toThrow('not a whole number');
  });
});

describe('reading an amount', () => {
  it.each([
    ['12,50', 'EUR', 1250],
    ['1 234.50', 'EUR', 123450],
    ['1.234,5', 'EUR', 123450],
    ['1,234,567', 'USD', 123456700],
    [' €5 ', 'EUR', 500],
    ['5,- eur', 'EUR', 500],
    ['.5', 'USD', 50],
    ['CHF 1’234.50', 'CHF', 123450],
    ['1,23,456.00', 'INR', 12345600],
    ['￥１，２００', 'JPY', 1200],
    ['500.00', 'JPY', 500],
    ['1.250', 'KWD', 1250],
    ['0,500', 'TND', 500],
    ['١٢٫٥', 'AED', 1250],
  ])('takes "%s" in %s', (text, currency, amount) => {
    expect(parseAmount(text, currency)).toEqual({ ok: true, money: { amount, currency } });
  });

  it.each([
    ['1.500', 'EUR', 'Write 1500 or 1.50'],
    ['1,250', 'KWD', 'Write 1250 or 1.250'],
    ['0.005', 'EUR', 'only 2 decimals'],
    ['5.5', 'JPY', 'no decimals'],
    ['-5', 'EUR', 'negative'],
    ['$5', 'EUR', 'an amount in EUR'],
    ['', 'EUR', 'such as 12.50'],
    ['12 50', 'EUR', 'such as'],
    ['1,2,3', 'EUR', 'such as'],
    ['1e3', 'EUR', 'such as'],
    ['9'.repeat(20), 'EUR', 'too large'],
  ])('refuses "%s" in %s and says why', (text, currency, reason) => {
    expect(parseAmount(text, currency)).toEqual({ ok: false, reason: expect.stringContaining(reason) });
  });

  it('gives back every amount that was written for a form field', () => {
    fc.assert(
      fc.property(anyMoney, (money) => {
        expect(parseAmount(toDecimal(money), money.currency)).toEqual({ ok: true, money });
      }),
      seeded,
    );
  });

  it('never misreads an amount as some country writes it', () => {
    const locale = fc.constantFrom('en', 'de', 'fr', 'de-CH', 'en-IN', 'ja', 'es');
    fc.assert(
      fc.property(anyMoney, locale, (money, locale) => {
        const parsed = parseAmount(formatMoney(money, locale), money.currency);
        if (parsed.ok) expect(parsed.money).toEqual(money);
        else expect(money.currency).not.toBe('INR');
      }),
      seeded,
    );
  });
});

describe('the tax inside a price', () => {
  it('rounds a half away from zero', () => {
    expect([includedTax(1190, 1900), includedTax(3, 2000), includedTax(-3, 2000), includedTax(-500, 0)]).toEqual([
      190, 1, -1, 0,
    ]);
  });

  it('is within half a minor unit of the exact share, and cancels against its refund', () => {
    fc.assert(
      fc.property(fc.nat(), fc.nat(10_000), (amount, rate) => {
        const tax = includedTax(amount, rate);
        expect(Math.abs(tax * (10_000 + rate) - amount * rate) * 2).toBeLessThanOrEqual(10_000 + rate);
        expect(tax + includedTax(-amount, rate)).toBe(0);
      }),
      seeded,
    );
  });
});

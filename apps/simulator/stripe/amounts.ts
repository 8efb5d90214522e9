import { ApiError } from './objects.js';

const ZERO_DECIMALS = 'bif clp djf gnf jpy kmf krw mga pyg rwf vnd vuv xaf xof xpf'.split(' ');
const THREE_DECIMALS = 'bhd jod kwd omr tnd'.split(' ');
const MINIMUMS: Partial<Record<string, number>> = { eur: 50, usd: 50, gbp: 30, jpy: 50 };
const MAXIMUM = 99_999_999;

export function checkAmount(amount: number, currency: string): void {
  const step = THREE_DECIMALS.includes(currency) ? 10 : currency === 'isk' ? 100 : 1;
  if (!Number.isInteger(amount / step)) {
    throw new ApiError(400, `An amount in ${currency} must be a multiple of ${step}.`, 'parameter_invalid_integer');
  }
  if (amount < (MINIMUMS[currency] ?? 1)) throw new ApiError(400, 'The amount is too small.', 'amount_too_small');
  if (amount > MAXIMUM) throw new ApiError(400, 'The amount is too large.', 'amount_too_large');
}

/** What the payer's card is charged: "5.00 EUR". */
export function amountInWords(amount: number, currency: string): string {
  const decimals = ZERO_DECIMALS.includes(currency) ? 0 : THREE_DECIMALS.includes(currency) ? 3 : 2;
  return `${(amount / 10 ** decimals).toFixed(decimals)} ${currency.toUpperCase()}`;
}

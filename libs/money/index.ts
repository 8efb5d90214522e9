export { isCurrency, minorDigits } from './currencies.js';
export { formatMoney, includedTax, toDecimal, type Money } from './money.js';
export { parseAmount, type ParsedAmount } from './parse-amount.js';

import { minorDigits, type Money } from '#libs/money';

/** Where Stripe's unit is not ISO 4217's: it still counts krónur in hundredths, and counts whole ariary. */
const STRIPE_DIGITS: Partial<Record<string, number>> = { ISK: 2, MGA: 0 };
/**
 * Stripe's reference lists UGX both as a zero-decimal currency and as one counted in hundredths, and leaves IQD and
 * LYD out of its three-decimal ones. A wrong guess would charge a hundred or ten times the price.
 */
const UNCERTAIN = ['UGX', 'IQD', 'LYD'];

function rescale(amount: number, fromDigits: number, toDigits: number): number {
  return toDigits >= fromDigits ? amount * 10 ** (toDigits - fromDigits) : amount / 10 ** (fromDigits - toDigits);
}

export function toStripe({ amount, currency }: Money): number {
  return rescale(amount, minorDigits(currency), STRIPE_DIGITS[currency] ?? minorDigits(currency));
}

export function fromStripe(amount: number, currency: string): number {
  return Math.round(rescale(amount, STRIPE_DIGITS[currency] ?? minorDigits(currency), minorDigits(currency)));
}

/** Why Stripe cannot charge exactly this price, if it cannot. A price is never rounded. */
export function whyNotChargeable(price: Money): string | undefined {
  const { amount, currency } = price;
  if (UNCERTAIN.includes(currency)) return `Foyer does not sell online in ${currency}.`;
  if (amount === 0) return 'It is free.';
  if (!Number.isInteger(toStripe(price))) return `Stripe charges whole ${currency} only.`;
  if (minorDigits(currency) === 3 && amount % 10 !== 0) return `Stripe needs the third decimal of ${currency} to be 0.`;
  return undefined;
}

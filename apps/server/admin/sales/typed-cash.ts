import { parseAmount } from '#libs/money';
import { Invalid } from '#libs/problems';

/** A form field's amount, in minor units. */
export function typedCash(fieldName: string, text: string, currency: string): number {
  const typed = parseAmount(text, currency);
  if (!typed.ok) throw new Invalid({ [fieldName]: typed.reason });
  return typed.money.amount;
}

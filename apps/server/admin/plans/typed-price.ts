import { parseAmount } from '#libs/money';
import { Invalid } from '#libs/problems';

/** Minor units, from what was typed into the named field. */
export function typedPrice(fieldName: string, text: string, currency: string): number {
  const parsed = parseAmount(text, currency);
  if (!parsed.ok) throw new Invalid({ [fieldName]: parsed.reason });
  return parsed.money.amount;
}

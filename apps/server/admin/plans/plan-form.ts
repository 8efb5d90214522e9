import { z } from 'zod';
import { toDecimal } from '#libs/money';
import { currency, newPlan, type Plan, type PlanChanges } from '#libs/plans';
import { Invalid } from '#libs/problems';
import { entered } from '../shell/index.js';
import { typedPrice } from './typed-price.js';

const minutesIn = { days: 24 * 60, hours: 60, minutes: 1 };
const { shape } = newPlan;

export const planForm = z.object({
  name: shape.name,
  names: shape.names,
  duration: entered.number(z.number().positive()),
  unit: z.enum(['days', 'hours', 'minutes']),
  devices: entered.number(shape.devices),
  dataMegabytes: entered.number(shape.dataMegabytes),
  gatewayPlan: shape.gatewayPlan,
  prices: z.record(currency, z.string()).default({}),
  other: z.object({ currency: currency.optional(), price: z.string().optional() }).default({}),
});

export const newPlanForm = planForm.extend({ slug: z.string().optional() });

export function typedPlan({
  duration,
  unit,
  prices,
  other,
  ...fields
}: z.output<typeof planForm>): Required<PlanChanges> {
  const durationMinutes = Math.round(duration * minutesIn[unit]);
  if (!shape.durationMinutes.safeParse(durationMinutes).success) {
    throw new Invalid({ duration: 'A plan lasts from one minute to ten years.' });
  }
  const amounts = Object.fromEntries(
    Object.entries(prices).map(([code, text]) => [code, typedPrice(`prices.${code}`, text, code)]),
  );
  if (other.price !== undefined) {
    if (!other.currency) throw new Invalid({ 'other.currency': 'Give the currency of this price.' });
    amounts[other.currency] = typedPrice('other.price', other.price, other.currency);
  }
  return { ...fields, durationMinutes, prices: amounts };
}

export function planValues(plan: Plan): object {
  const [unit, minutes] = Object.entries(minutesIn).find(([, each]) => plan.durationMinutes % each === 0) ?? [
    'minutes',
    1,
  ];
  const prices = Object.entries(plan.prices).map(
    ([code, amount]) => [code, toDecimal({ amount, currency: code })] as const,
  );
  return { ...plan, unit, duration: plan.durationMinutes / minutes, prices: Object.fromEntries(prices) };
}

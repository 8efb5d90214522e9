import { z } from 'zod';
import { languageCode } from '#libs/languages';
import { isCurrency } from '#libs/money';
import { field } from '#libs/problems';

const TEN_YEARS_IN_MINUTES = 10 * 366 * 24 * 60;

export const currency = z
  .string()
  .trim()
  .toUpperCase()
  .refine(isCurrency, 'This must be an ISO 4217 currency code, such as EUR.');
export const price = z.int().min(0).max(1e11).describe('Minor units, tax included.');
export const gatewayPlanName = field.line(100);

const fields = {
  name: field.line(100),
  names: z.record(languageCode, field.line(100)).describe('The name in other languages.'),
  durationMinutes: z.int().min(1).max(TEN_YEARS_IN_MINUTES),
  devices: z.int().min(1).max(10_000),
  gatewayPlan: gatewayPlanName.describe("The gateway's own plan, which sets the speed."),
  dataMegabytes: z.int().min(1).max(1e9).nullable().describe('Of 1,048,576 bytes. Needs a stored-volume gateway plan.'),
  prices: z.record(currency, price),
};

export const newPlan = z.strictObject({
  ...fields,
  slug: field.newSlug,
  names: fields.names.default({}),
  dataMegabytes: fields.dataMegabytes.default(null),
  prices: fields.prices.default({}),
});
export type NewPlan = z.output<typeof newPlan>;

export const planChanges = z.strictObject(fields).partial();
export type PlanChanges = z.output<typeof planChanges>;

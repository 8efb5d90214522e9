import { z } from 'zod';
import { gatewayPlanName } from '#libs/plans';
import type { Section } from '#libs/preferences';
import { field } from '#libs/problems';

export const shopFields = {
  payment: z.enum(['off', 'stripe', 'gateway']).describe("`gateway` hands the guest to the gateway's own card page."),
  plans: z.array(field.slug).max(12).describe('Sold through Stripe.'),
  gatewayPlans: z.array(gatewayPlanName).max(12).describe("The gateway's own plans, sold on its card page."),
  graceMinutes: z.int().min(0).max(30).describe('Of slow access for paying. 0 gives none.'),
  gracePlan: gatewayPlanName.nullable().describe('The gateway plan that sets the speed of that access.'),
  gracesPerDevice: z.int().min(1).max(20).describe('In a day.'),
  gracesPerSite: z.int().min(1).max(10_000).describe('In an hour.'),
};

const shopSchema = z
  .strictObject({
    payment: shopFields.payment.default('off'),
    plans: shopFields.plans.default([]),
    gatewayPlans: shopFields.gatewayPlans.default([]),
    graceMinutes: shopFields.graceMinutes.default(0),
    gracePlan: shopFields.gracePlan.default(null),
    gracesPerDevice: shopFields.gracesPerDevice.default(2),
    gracesPerSite: shopFields.gracesPerSite.default(60),
  })
  .superRefine(({ payment, plans, gatewayPlans, graceMinutes, gracePlan }, context) => {
    const refuse = (name: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [name], message, input: '' });
    if (payment === 'stripe' && plans.length === 0) refuse('plans', 'Choose at least one plan to sell.');
    if (payment === 'gateway' && gatewayPlans.length === 0) refuse('gatewayPlans', 'Name at least one gateway plan.');
    if (graceMinutes > 0 && !gracePlan) refuse('gracePlan', 'Name a slow gateway plan for these minutes.');
  });
export type ShopSettings = z.output<typeof shopSchema>;

export const shopSettings: Section<ShopSettings> = { name: 'shop', schema: shopSchema, changedBy: 'sites.manage' };

export const stripeKeys = z.strictObject({
  secretKey: z
    .string()
    .trim()
    .regex(/^[sr]k_(test|live)_\w{1,250}$/, 'This must be a secret or restricted key, starting with sk_ or rk_.'),
  webhookSecret: z
    .string()
    .trim()
    .regex(/^whsec_[\w+/=]{1,250}$/, "This must be a webhook's signing secret, starting with whsec_."),
});
export type StripeKeys = z.output<typeof stripeKeys>;

export const storedKeys: Section<{ keys: StripeKeys | null }> = {
  name: 'stripe',
  schema: z.strictObject({ keys: stripeKeys.nullable().default(null) }),
  changedBy: 'chain.manage',
  secrets: ['keys'],
};

import { z } from 'zod';
import { minorDigits, type Money } from '#libs/money';
import { price } from '#libs/plans';
import type { Section } from '#libs/preferences';
import { field } from '#libs/problems';

/** The gateway drops commas, and parts lists with `|`. */
const gatewayText = (maxLength: number): z.ZodString =>
  field.line(maxLength).regex(/^[^,|]*$/, 'Leave out commas and vertical bars.');

export const pmsFields = z.strictObject({
  type: z.enum(['mf', 'fcs', 'galaxy', 'hobic', 'prologic']).describe('The last two cannot take charges.'),
  roomFormat: gatewayText(20)
    .regex(/^[^#]*#[^A-Za-z]*[A-Za-z]*$/, 'Write # for each digit, as in #### or A-###.')
    .nullable()
    .describe('How the PMS writes a room, with # for each digit: #### makes 214 into 0214.'),
  checkOutTime: z.string().regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'This must be a time such as 11:00.'),
  lateMinutes: z.int().min(0).max(1440).describe('What a sign-in after check-out time gives a guest still in house.'),
  followMinutes: z.int().min(1).max(60).describe('How often the PMS is asked about a stay with a device online.'),
  vipPlan: field.slug.nullable().describe('Given to VIPs without charge.'),
  groupPlans: z.array(z.strictObject({ group: field.line(40), plan: field.slug })).max(100),
  amountDecimals: z.int().min(0).max(4).nullable().describe("Of the PMS's unit; null is the currency's minor unit."),
  description: gatewayText(30).describe("Follows Foyer's reference on the guest's bill."),
  salesOutlet: gatewayText(20).nullable(),
  galaxyFolio: z.enum(['bill', 'guest-number']).describe("Where Galaxy's folio id comes from."),
  stayCap: price.nullable().describe('The most that one stay may be charged, in minor units.'),
  extraProof: z.enum(['none', 'departure', 'vlan']).describe('What a charge or a swap needs beyond room and surname.'),
  messages: z.boolean(),
  bill: z.boolean(),
  expressCheckOut: z.boolean(),
});
export type PmsSettings = z.output<typeof pmsFields>;

const standard: PmsSettings = {
  type: 'mf',
  roomFormat: null,
  checkOutTime: '12:00',
  lateMinutes: 120,
  followMinutes: 2,
  vipPlan: null,
  groupPlans: [],
  amountDecimals: null,
  description: 'Wi-Fi',
  salesOutlet: null,
  galaxyFolio: 'bill',
  stayCap: null,
  extraProof: 'none',
  messages: false,
  bill: false,
  expressCheckOut: false,
};

export const pmsSettings: Section<PmsSettings> = {
  name: 'pms',
  schema: z.preprocess((stored) => ({ ...standard, ...(stored as object) }), pmsFields),
  changedBy: 'sites.manage',
};

/** `pms_post` knows three of the five types. */
export function postingType({ type }: PmsSettings): 'mf' | 'fcs' | 'galaxy' | undefined {
  return type === 'hobic' || type === 'prologic' ? undefined : type;
}

type Unit = Pick<PmsSettings, 'amountDecimals'>;

function shifted(amount: number, places: number): number {
  return places >= 0 ? amount * 10 ** places : amount / 10 ** -places;
}

/** Undefined for an amount that the PMS's unit cannot hold exactly: a charge is never rounded. */
export function toPmsAmount({ amount, currency }: Money, { amountDecimals }: Unit): number | undefined {
  const converted = shifted(amount, (amountDecimals ?? minorDigits(currency)) - minorDigits(currency));
  return Number.isSafeInteger(converted) ? converted : undefined;
}

export function fromPmsAmount(amount: number, currency: string, { amountDecimals }: Unit): Money {
  const places = minorDigits(currency) - (amountDecimals ?? minorDigits(currency));
  return { amount: Math.round(shifted(amount, places)), currency };
}

import { z } from 'zod';
import type { Plan } from '#libs/plans';
import { parse } from '#libs/problems';
import { methodNames, plansGivenBy, siteParts, type MethodName, type Methods } from '#libs/sites';
import { entered } from '../shell/index.js';
import { bySlug, keeping, type Choice } from './choices.js';

const labels: Record<MethodName, string> = {
  room: 'Room and surname',
  voucher: 'Voucher',
  member: 'Member',
  radius: 'RADIUS',
  free: 'Free access',
};

const withPlan = z.object({ plan: z.string().optional() }).default({});

/** The fields of views/admin/sites/methods.hbs. */
export const methodFields = {
  offers: z.partialRecord(z.enum(methodNames), z.string()).default({}),
  methods: z
    .object({
      room: z.object({ plans: entered.list(z.array(z.string())) }).prefault({ plans: [] }),
      radius: withPlan,
      free: withPlan,
    })
    .prefault({}),
};

type TypedMethods = z.output<z.ZodObject<typeof methodFields>>;

export function typedMethods({ offers, methods }: TypedMethods): Methods {
  const settings = { voucher: {}, member: {}, ...methods };
  const ticked = Object.fromEntries(methodNames.filter((name) => offers[name]).map((name) => [name, settings[name]]));
  return parse(z.object({ methods: siteParts.methods }), { methods: ticked }).methods;
}

export function methodValues(methods: Methods): object {
  return { offers: methods, methods };
}

export function planChoices(offered: Plan[], methods: Methods): Choice[] {
  return keeping(offered.map(bySlug), plansGivenBy(methods), 'archived');
}

export function methodLabels(methods: Methods): string[] {
  return methodNames.filter((name) => methods[name]).map((name) => labels[name]);
}

import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { Language, Texts } from '#libs/languages';
import type { Instant } from '#libs/runtime';

/** What a plan gives. Vouchers and passes keep a copy, so that a later edit never changes what a guest already has. */
export interface PlanTerms {
  slug: string;
  name: string;
  /** The name in other languages. */
  names: Texts;
  durationMinutes: number;
  devices: number;
  /** The gateway's own plan, which sets the speed. */
  gatewayPlan: string;
  dataMegabytes: number | null;
}

@Table('plans')
export class Plan implements PlanTerms {
  @Key() id!: string;
  @Text() slug!: string;
  @Text() name!: string;
  @Json() names!: Texts;
  @Whole() durationMinutes!: number;
  @Whole() devices!: number;
  @Text() gatewayPlan!: string;
  @Whole() dataMegabytes!: number | null;
  /** Minor units, tax included, by currency. */
  @Json() prices!: Record<string, number>;
  @Whole() createdAt!: Instant;
  @Whole() archivedAt!: Instant | null;
}

export function termsOf({
  slug,
  name,
  names,
  durationMinutes,
  devices,
  gatewayPlan,
  dataMegabytes,
}: PlanTerms): PlanTerms {
  return { slug, name, names, durationMinutes, devices, gatewayPlan, dataMegabytes };
}

export function planName(plan: PlanTerms, language: Language): string {
  return plan.names[language.code] || plan.name;
}

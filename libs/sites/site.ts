import type { LookOverrides } from '#libs/brands';
import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { Money } from '#libs/money';
import type { Plan, PlanTerms } from '#libs/plans';
import type { Instant } from '#libs/runtime';
import type { KnownDevices, Location, Methods, NewSite } from './site-input.js';

export type GatewaySecrets = Pick<NewSite['gateway'], 'apiPassword' | 'secret'>;
export type GatewaySettings = Omit<NewSite['gateway'], keyof GatewaySecrets>;

/** One hotel with one gateway. */
@Table('sites')
export class Site {
  @Key() id!: string;
  /** Never changes: it is typed into the gateway as part of the login page's address. */
  @Text() slug!: string;
  @Text() name!: string;
  @Text() timeZone!: string;
  @Text() currency!: string;
  @Text() language!: string;
  /** A brand's slug. */
  @Text() brand!: string | null;
  @Json() look!: LookOverrides;
  @Json() gateway!: GatewaySettings;
  @Text() sealedSecrets!: string;
  @Json() methods!: Methods;
  @Json() locations!: Location[];
  @Json() plans!: NewSite['plans'];
  @Json() knownDevices!: KnownDevices;
  @Whole() createdAt!: Instant;
  @Whole() archivedAt!: Instant | null;
}

export function methodsAt(site: Site, locationIndex: number | undefined): Methods {
  return site.locations.find(({ index }) => index === locationIndex)?.methods ?? site.methods;
}

/** Undefined for a plan that has no price in the site's currency. */
export function priceAt(site: Site, plan: Plan): Money | undefined {
  const amount = site.plans[plan.slug]?.price ?? plan.prices[site.currency];
  return amount === undefined ? undefined : { amount, currency: site.currency };
}

export function gatewayPlanAt(site: Site, plan: PlanTerms): string {
  return site.plans[plan.slug]?.gatewayPlan ?? plan.gatewayPlan;
}

/** The slugs of the plans that these methods give. */
export function plansGivenBy({ room, radius, free }: Methods = {}): string[] {
  return [...(room?.plans ?? []), radius?.plan, free?.plan].filter((slug) => slug !== undefined);
}

/** Whether a method at the site, or at one of its locations, gives this plan. */
export function givesPlan(site: Site, { slug }: PlanTerms): boolean {
  return [site, ...site.locations].some(({ methods }) => plansGivenBy(methods).includes(slug));
}

import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { Caches, Database, sql, type Cache } from '#libs/database';
import type { GatewayPlan } from '#libs/inngate';
import { parseAmount } from '#libs/money';
import { newPlan, Plans, type NewPlan, type Plan, type PlanTerms } from '#libs/plans';
import { field, Invalid, parse, slugFrom } from '#libs/problems';
import { Sites, type Site } from '#libs/sites';
import type { Finding } from './finding.js';
import { GatewayPlanList } from './gateway-health.js';
import { Gateways } from './gateways.js';
import { canDeliver, planFit } from './plan-fit.js';
import { answerOf } from './trouble.js';

const A_DAY_IN_MINUTES = 24 * 60;

export interface SiteFit extends Omit<Finding, 'check'> {
  site: Site;
}

/** The gateways' own plans, and how Foyer's sit on them. */
@Injectable()
export class GatewayPlans {
  private readonly lists: Cache<Map<string, GatewayPlan[]>>;

  constructor(
    db: Database,
    caches: Caches,
    private readonly sites: Sites,
    private readonly plans: Plans,
    private readonly gateways: Gateways,
  ) {
    this.lists = caches.define('gateway-plans', async () => {
      const lists = await db.read.select(GatewayPlanList, sql`select * from gateway_plan_lists`);
      return new Map(lists.map(({ siteId, plans }) => [siteId, plans]));
    });
  }

  /** As of the latest probe or check; undefined if the gateway has never answered. */
  async known(actor: Actor, site: Site): Promise<GatewayPlan[] | undefined> {
    actor.requireAt('sites.view', site.id);
    return (await this.lists.get('all'))?.get(site.id);
  }

  /** One of each name that the actor's gateways are known to have. */
  async choices(actor: Actor): Promise<GatewayPlan[]> {
    const all = (await this.knownAtEach(actor)).flatMap(({ plans }) => plans ?? []);
    return [...new Map(all.map((plan) => [plan.name, plan])).values()];
  }

  /** At each of the actor's sites. */
  async fits(actor: Actor, plan: PlanTerms): Promise<SiteFit[]> {
    return (await this.knownAtEach(actor)).map(({ site, plans }) => ({
      site,
      ...(plans ? planFit(site, plan, plans) : { status: 'skipped', detail: 'The gateway has not answered yet.' }),
    }));
  }

  /** For each plan's slug, how many of the actor's gateways are known to be unable to deliver it. */
  async lacking(actor: Actor, wanted: readonly PlanTerms[]): Promise<Map<string, number>> {
    const known = await this.knownAtEach(actor);
    const count = (plan: PlanTerms): number =>
      known.filter(({ site, plans }) => plans && !canDeliver(site, plan, plans)).length;
    return new Map(wanted.map((plan) => [plan.slug, count(plan)]));
  }

  /** Asks the gateway. */
  async current(actor: Actor, slug: string): Promise<GatewayPlan[]> {
    return answerOf(this.gateways.at(await this.sites.get(actor, slug)).plans.list());
  }

  /** Makes a plan of Foyer's from each named gateway plan, except one that some plan on offer already uses. */
  async import(actor: Actor, slug: string, names: readonly string[]): Promise<Plan[]> {
    actor.requireAt('plans.manage', null);
    const site = await this.sites.get(actor, slug);
    const listed = await this.current(actor, slug);
    const unknown = names.find((wanted) => !listed.some(({ name }) => name === wanted));
    if (unknown !== undefined) throw new Invalid({ names: `The gateway has no plan "${unknown}".` });

    const used = new Set((await this.plans.offered()).map(({ gatewayPlan }) => gatewayPlan));
    const made: Plan[] = [];
    for (const gatewayPlan of listed.filter(({ name }) => names.includes(name) && !used.has(name))) {
      made.push(await this.plans.create(actor, planFrom(gatewayPlan, await this.freeSlug(gatewayPlan), site.currency)));
    }
    return made;
  }

  private async knownAtEach(actor: Actor): Promise<{ site: Site; plans?: GatewayPlan[] }[]> {
    actor.require('plans.view');
    const lists = await this.lists.get('all');
    return (await this.sites.heldBy(actor)).map((site) => ({ site, plans: lists?.get(site.id) }));
  }

  private async freeSlug({ name }: GatewayPlan): Promise<string> {
    const stem = field.newSlug.safeParse(slugFrom(name)).data ?? 'plan';
    let slug = stem;
    for (let copy = 2; await this.plans.find(slug); copy++) slug = `${stem}-${copy}`;
    return slug;
  }
}

function planFrom(gatewayPlan: GatewayPlan, slug: string, currency: string): NewPlan {
  const { name, type, price = '', durationMinutes, volumeMegabytes } = gatewayPlan;
  // The gateway prints two decimals whatever the currency, and yen have none.
  const parsed = parseAmount(price.replace(/\.0+$/, ''), currency);
  return parse(newPlan, {
    slug,
    name,
    gatewayPlan: name,
    durationMinutes: durationMinutes || A_DAY_IN_MINUTES,
    devices: 1,
    dataMegabytes: (type === 'stored_volume' && volumeMegabytes) || null,
    prices: parsed.ok ? { [currency]: parsed.money.amount } : {},
  });
}

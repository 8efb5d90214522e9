import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { canDeliver, GatewayPlans, planFit } from '#libs/gateways';
import type { GatewayPlan } from '#libs/inngate';
import { toDecimal } from '#libs/money';
import { Plans, type Plan } from '#libs/plans';
import { parse } from '#libs/problems';
import { siteChanges, SiteRegister, Sites, type Site } from '#libs/sites';
import { typedPrice } from '../plans/typed-price.js';
import { Acting, AdminController, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';
import { gatewayPlanChoice, keeping } from './choices.js';

const ownTerms = z.object({ price: z.string().optional(), gatewayPlan: z.string().optional() });
const plansForm = z.object({ plans: z.record(z.string(), ownTerms).default({}) });

function rowOf(site: Site, plan: Plan, known: GatewayPlan[] | undefined): object {
  const { price, gatewayPlan } = site.plans[plan.slug] ?? {};
  const written = (amount?: number): string =>
    amount === undefined ? '' : toDecimal({ amount, currency: site.currency });
  return {
    plan,
    price: written(price),
    chainPrice: written(plan.prices[site.currency]),
    gatewayPlan: gatewayPlan ?? '',
    choices: known && keeping(known.map(gatewayPlanChoice), [gatewayPlan], 'not on the gateway'),
    fit: known && planFit(site, plan, known),
  };
}

/** A site's own prices and gateway plans. */
@AdminController('sites/:site/plans')
export class SitePlanPages {
  constructor(
    private readonly sites: Sites,
    private readonly register: SiteRegister,
    private readonly plans: Plans,
    private readonly gatewayPlans: GatewayPlans,
  ) {}

  @Get()
  @Needs('sites.manage')
  async show(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const known = await this.gatewayPlans.known(actor, site);
    const rows = (await this.plans.offered()).map((plan) => rowOf(site, plan, known));
    return page('admin/sites/plans', { title: `${site.name}: Plans`, site, rows });
  }

  @Post()
  @Needs('sites.manage')
  async save(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    return form.submit(
      plansForm,
      async (typed) => {
        // Archived plans are not on the form, and keep what they had.
        const plans = new Map<string, object>(Object.entries(site.plans));
        for (const [plan, { price, gatewayPlan }] of Object.entries(typed.plans)) {
          const amount = price === undefined ? undefined : typedPrice(`plans.${plan}.price`, price, site.currency);
          if (price ?? gatewayPlan) plans.set(plan, { price: amount, gatewayPlan });
          else plans.delete(plan);
        }
        const changes = parse(siteChanges, { plans: Object.fromEntries(plans) });
        return this.saved(actor, await this.register.update(actor, slug, changes));
      },
      () => this.show(actor, slug),
    );
  }

  /** A login checks none of this, and an allowance that the gateway does not count would go unnoticed. */
  private async saved(actor: Actor, site: Site): Promise<Reply> {
    const known = await this.gatewayPlans.known(actor, site);
    const failing = (await this.plans.offered()).filter((plan) => known && !canDeliver(site, plan, known));
    const path = `/admin/sites/${site.slug}/plans`;
    if (failing.length === 0) return redirect(path, "This site's prices and gateway plans are saved.");
    return redirect(
      path,
      `Saved, but this gateway cannot deliver ${failing.length} of the plans. See why below.`,
      'warn',
    );
  }
}

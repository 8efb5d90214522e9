import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { GatewayPlans, planFit } from '#libs/gateways';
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
        await this.register.update(actor, slug, parse(siteChanges, { plans: Object.fromEntries(plans) }));
        return redirect(`/admin/sites/${site.slug}/plans`, "This site's prices and gateway plans are saved.");
      },
      () => this.show(actor, slug),
    );
  }
}

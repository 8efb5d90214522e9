import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { pageOfList, type PageRequest } from '#libs/database';
import { GatewayPlans } from '#libs/gateways';
import { newPlan, planChanges, Plans, type Plan } from '#libs/plans';
import { parse, slugFor } from '#libs/problems';
import { givesPlan, priceAt, Sites } from '#libs/sites';
import {
  Acting,
  AdminController,
  entered,
  Filter,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { gatewayPlanChoice, otherLanguages } from '../sites/choices.js';
import { newPlanForm, planForm, planValues, typedPlan } from './plan-form.js';

const filter = z.object({ archived: entered.checkbox });
const WORST_FIRST = ['failed', 'warning', 'ok', 'skipped'];

const mayChange = (actor: Actor): boolean => actor.may('plans.manage') && actor.holdsAll(null);

@AdminController('plans')
export class PlanPages {
  constructor(
    private readonly plans: Plans,
    private readonly sites: Sites,
    private readonly gatewayPlans: GatewayPlans,
  ) {}

  @Get()
  @Needs('plans.view')
  async list(
    @Acting() actor: Actor,
    @Filter(filter) asked: z.output<typeof filter>,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const { items, next } = await this.plans.list(actor, asked, paging);
    const lacking = await this.gatewayPlans.lacking(actor, items);
    const rows = items.map((plan) => ({ ...plan, lacking: lacking.get(plan.slug) }));
    return page('admin/plans/list', { title: 'Plans', rows, next, ...asked, mayChange: mayChange(actor) });
  }

  @Get('new')
  @Needs('plans.manage')
  blank(@Acting() actor: Actor): Promise<Reply> {
    return this.formPage(actor);
  }

  @Post('new')
  @Needs('plans.manage')
  create(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      newPlanForm,
      async ({ slug, ...typed }) => {
        const plan = await this.plans.create(
          actor,
          parse(newPlan, { ...typedPlan(typed), slug: slugFor(typed.name, slug) }),
        );
        return redirect(`/admin/plans/${plan.slug}`, 'The plan is created.');
      },
      () => this.formPage(actor),
    );
  }

  @Get(':plan')
  @Needs('plans.view')
  async show(@Acting() actor: Actor, @Param('plan') slug: string, @Paging() paging: PageRequest): Promise<Reply> {
    const plan = await this.plans.get(actor, slug);
    const fits = (await this.gatewayPlans.fits(actor, plan))
      .map((fit) => ({ ...fit, price: priceAt(fit.site, plan) }))
      .sort((a, b) => WORST_FIRST.indexOf(a.status) - WORST_FIRST.indexOf(b.status));
    return page('admin/plans/plan', {
      title: plan.name,
      plan,
      fits: pageOfList(fits, paging),
      lacking: fits.filter(({ status }) => status === 'failed').length,
      givenAt: fits.filter(({ site }) => givesPlan(site, plan)).length,
      mayChange: mayChange(actor),
    });
  }

  @Get(':plan/edit')
  @Needs('plans.manage')
  async edit(@Acting() actor: Actor, @Param('plan') slug: string): Promise<Reply> {
    return this.formPage(actor, await this.plans.get(actor, slug));
  }

  @Post(':plan/edit')
  @Needs('plans.manage')
  update(@Acting() actor: Actor, @Param('plan') slug: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      planForm,
      async (typed) => {
        const plan = await this.plans.update(actor, slug, parse(planChanges, typedPlan(typed)));
        return redirect(`/admin/plans/${plan.slug}`, 'The plan is changed. What guests already have stays as it was.');
      },
      () => this.edit(actor, slug),
    );
  }

  @Post(':plan/archive')
  @Needs('plans.manage')
  async archive(@Acting() actor: Actor, @Param('plan') slug: string): Promise<Reply> {
    const plan = await this.plans.setArchived(actor, slug, true);
    return redirect(`/admin/plans/${plan.slug}`, 'The plan is no longer on offer.');
  }

  @Post(':plan/restore')
  @Needs('plans.manage')
  async restore(@Acting() actor: Actor, @Param('plan') slug: string): Promise<Reply> {
    const plan = await this.plans.setArchived(actor, slug, false);
    return redirect(`/admin/plans/${plan.slug}`, 'The plan is on offer again.');
  }

  private async formPage(actor: Actor, plan?: Plan): Promise<Reply> {
    actor.requireAt('plans.manage', null);
    const inUse = (await this.sites.heldBy(actor)).map(({ currency }) => currency);
    return page('admin/plans/form', {
      title: plan ? `Edit ${plan.name}` : 'New plan',
      plan,
      back: plan ? `/admin/plans/${plan.slug}` : '/admin/plans',
      values: plan ? planValues(plan) : { duration: 1, unit: 'days', devices: 1 },
      currencies: [...new Set([...inUse, ...Object.keys(plan?.prices ?? {})])].sort(),
      gatewayPlans: (await this.gatewayPlans.choices(actor)).map(gatewayPlanChoice),
      otherLanguages,
    });
  }
}

import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { Pager } from '#libs/database';
import { newPlan, planChanges, Plans, type NewPlan, type Plan, type PlanChanges } from '#libs/plans';
import { field } from '#libs/problems';
import { Acting, Api, Operation } from './rest/index.js';

const plan = z.object({
  id: z.string(),
  slug: z.string(),
  name: z.string(),
  names: z.record(z.string(), z.string()),
  durationMinutes: z.int(),
  devices: z.int(),
  gatewayPlan: z.string(),
  dataMegabytes: z.int().nullable(),
  prices: z.record(z.string(), z.int()),
  createdAt: field.time,
  archivedAt: field.time.nullable(),
});
const filter = z.object({ archived: field.archived });

@Api()
export class PlansApi {
  constructor(private readonly plans: Plans) {}

  @Operation('POST /plans', { needs: 'plans.manage', summary: 'Create a plan', body: newPlan, returns: plan })
  create(@Acting() actor: Actor, @Body() body: NewPlan): Promise<Plan> {
    return this.plans.create(actor, body);
  }

  @Operation('GET /plans', { needs: 'plans.view', summary: 'List plans', query: filter, lists: plan })
  list(@Acting() actor: Actor, @Query() query: z.output<typeof filter>): Pager<Plan> {
    return (page) => this.plans.list(actor, query, page);
  }

  @Operation('GET /plans/:plan', { needs: 'plans.view', summary: 'Read a plan', returns: plan })
  get(@Acting() actor: Actor, @Param('plan') slug: string): Promise<Plan> {
    return this.plans.get(actor, slug);
  }

  @Operation('PATCH /plans/:plan', {
    needs: 'plans.manage',
    summary: 'Change a plan, for those who get it from now on',
    body: planChanges,
    returns: plan,
  })
  update(@Acting() actor: Actor, @Param('plan') slug: string, @Body() body: PlanChanges): Promise<Plan> {
    return this.plans.update(actor, slug, body);
  }

  @Operation('POST /plans/:plan/archive', { needs: 'plans.manage', summary: 'Stop offering a plan', returns: plan })
  archive(@Acting() actor: Actor, @Param('plan') slug: string): Promise<Plan> {
    return this.plans.setArchived(actor, slug, true);
  }

  @Operation('POST /plans/:plan/restore', {
    needs: 'plans.manage',
    summary: 'Offer an archived plan again',
    returns: plan,
  })
  restore(@Acting() actor: Actor, @Param('plan') slug: string): Promise<Plan> {
    return this.plans.setArchived(actor, slug, false);
  }
}

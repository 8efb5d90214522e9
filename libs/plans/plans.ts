import { Injectable } from '@nestjs/common';
import { Audit, changes } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Caches, Database, pageOf, sql, type Cache, type Page, type PageRequest } from '#libs/database';
import { Conflict, found, Invalid } from '#libs/problems';
import { Clock, newId } from '#libs/runtime';
import { Plan } from './plan.js';
import type { NewPlan, PlanChanges } from './plan-input.js';

/** Plans belong to the chain, so changing one takes an actor who holds every site. A site sets its own prices itself. */
@Injectable()
export class Plans {
  private readonly cached: Cache<Plan>;

  constructor(
    private readonly db: Database,
    private readonly caches: Caches,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {
    this.cached = caches.define('plans', async (key) => {
      return (await db.read.select(Plan, sql`select * from plans where slug = ${key} or id = ${key}`))[0];
    });
  }

  /** By slug or id, archived or not. */
  find(key: string): Promise<Plan | undefined> {
    return this.cached.get(key);
  }

  /** Every plan that is not archived, shortest first. */
  offered(): Promise<Plan[]> {
    return this.db.read.select(
      Plan,
      sql`select * from plans where archived_at is null order by duration_minutes, slug`,
    );
  }

  /** The plan that a field of some input names, which must be on offer. */
  async named(slug: string, fieldName = 'plan'): Promise<Plan> {
    const plan = await this.find(slug);
    if (plan?.archivedAt === null) return plan;
    throw new Invalid({ [fieldName]: plan ? `The plan ${slug} is archived.` : `There is no plan ${slug}.` });
  }

  async get(actor: Actor, slug: string): Promise<Plan> {
    actor.require('plans.view');
    return found(await this.find(slug), 'plan');
  }

  async list(actor: Actor, { archived }: { archived: boolean }, page: PageRequest): Promise<Page<Plan>> {
    actor.require('plans.view');
    const plans = await this.db.read.select(
      Plan,
      sql`
      select * from plans where archived_at is ${archived ? sql`not null` : sql`null`} and slug > ${page.cursor ?? ''}
      order by slug limit ${page.limit + 1}`,
    );
    return pageOf(plans, page, ({ slug }) => slug);
  }

  async create(actor: Actor, input: NewPlan): Promise<Plan> {
    actor.requireAt('plans.manage', null);
    const plan: Plan = { ...input, id: newId(), createdAt: this.clock.now(), archivedAt: null };
    await this.db.write(async (tx) => {
      if (!(await tx.insertIfNew(Plan, plan)))
        throw new Conflict(`There is already a plan with the slug ${plan.slug}.`);
      await this.audit.record(tx, actor, {
        action: 'plan.created',
        subject: `plan:${plan.slug}`,
        details: { after: input },
      });
    });
    return plan;
  }

  update(actor: Actor, slug: string, input: PlanChanges): Promise<Plan> {
    return this.change(actor, slug, 'plan.updated', input);
  }

  setArchived(actor: Actor, slug: string, archived: boolean): Promise<Plan> {
    return this.change(actor, slug, archived ? 'plan.archived' : 'plan.restored', {
      archivedAt: archived ? this.clock.now() : null,
    });
  }

  private async change(actor: Actor, slug: string, action: string, fields: Partial<Plan>): Promise<Plan> {
    actor.requireAt('plans.manage', null);
    const { id } = found(await this.find(slug), 'plan');
    return this.db.write(async (tx) => {
      await tx.lock(`plan:${id}`);
      const plan = found(await tx.findOneBy(Plan, { id }), 'plan');
      const details = changes(plan, fields);
      await tx.update(Plan, { id }, fields);
      await this.audit.record(tx, actor, { action, subject: `plan:${plan.slug}`, details });
      await this.caches.changed(tx, 'plans');
      return { ...plan, ...details.after };
    });
  }
}

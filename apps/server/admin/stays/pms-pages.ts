import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { parseAmount, toDecimal } from '#libs/money';
import { Plans } from '#libs/plans';
import { Invalid } from '#libs/problems';
import { Offers } from '#libs/room-login';
import { Sites, type Site } from '#libs/sites';
import { pmsFields, PmsSetup } from '#libs/stays';
import { Acting, AdminController, entered, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';

const { shape } = pmsFields;
const SPARE_GROUP_ROWS = 2;

const pmsForm = z.object({
  ...shape,
  roomFormat: entered.orNull(shape.roomFormat),
  lateMinutes: entered.number(shape.lateMinutes),
  followMinutes: entered.number(shape.followMinutes),
  vipPlan: entered.orNull(shape.vipPlan),
  groupPlans: entered.rows(shape.groupPlans.element),
  amountDecimals: entered.orNull(entered.number(shape.amountDecimals)),
  salesOutlet: entered.orNull(shape.salesOutlet),
  stayCap: z.string().optional(),
  messages: entered.checkbox,
  bill: entered.checkbox,
  expressCheckOut: entered.checkbox,
});

function capAt({ currency }: Site, typed: string | undefined): number | null {
  if (typed === undefined) return null;
  const parsed = parseAmount(typed, currency);
  if (!parsed.ok) throw new Invalid({ stayCap: parsed.reason });
  return parsed.money.amount;
}

@AdminController('sites/:site/pms')
export class PmsPages {
  constructor(
    private readonly setup: PmsSetup,
    private readonly offers: Offers,
    private readonly sites: Sites,
    private readonly plans: Plans,
  ) {}

  @Get()
  @Needs('sites.manage')
  async edit(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const settings = await this.setup.get(actor, slug);
    const { stayCap, groupPlans } = settings;
    return page('admin/stays/pms', {
      title: `${site.name}: room login`,
      site,
      values: { ...settings, stayCap: stayCap === null ? '' : toDecimal({ amount: stayCap, currency: site.currency }) },
      plans: await this.plans.offered(),
      groupRows: Array.from({ length: groupPlans.length + SPARE_GROUP_ROWS }, (_, row) => `groupPlans.${row}`),
      warnings: await this.offers.obstaclesAt(site),
    });
  }

  @Post()
  @Needs('sites.manage')
  async save(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    return form.submit(
      pmsForm,
      async (input) => {
        await this.setup.change(actor, slug, { ...input, stayCap: capAt(site, input.stayCap) });
        return redirect(`/admin/sites/${site.slug}/pms`, 'The room login settings are saved.');
      },
      () => this.edit(actor, slug),
    );
  }
}

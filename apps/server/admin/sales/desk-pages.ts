import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { Plans } from '#libs/plans';
import { field, parse } from '#libs/problems';
import { newToken } from '#libs/runtime';
import { MAX_QUANTITY, newSale, Receipts, Sales, Shifts, Tenders } from '#libs/sales';
import { priceAt, Site, Sites } from '#libs/sites';
import {
  Acting,
  AdminController,
  AtOneSite,
  CurrentSite,
  entered,
  Form,
  Needs,
  page,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { tenderChoices } from './tender-choices.js';

const LATEST_SALES = 6;
/** The token is new on each showing of the desk, so the same one twice is a double click or a reload. */
const deskForm = z.looseObject({ token: field.line(100), quantity: entered.number(z.int()).optional() });

@AdminController('desk')
export class DeskPages {
  constructor(
    private readonly sales: Sales,
    private readonly receipts: Receipts,
    private readonly shifts: Shifts,
    private readonly tenders: Tenders,
    private readonly plans: Plans,
    private readonly sites: Sites,
  ) {}

  @Get()
  @Needs('sales.make')
  @AtOneSite()
  async desk(@Acting() actor: Actor, @CurrentSite() site: Site): Promise<Reply> {
    const tiles = (await this.plans.offered()).map((plan) => ({ ...plan, price: priceAt(site, plan) }));
    return page('admin/sales/desk', {
      title: 'Desk',
      site,
      tiles: [...tiles.filter(({ price }) => price), ...tiles.filter(({ price }) => !price)],
      tenders: tenderChoices(await this.tenders.offeredAt(site)),
      shift: await this.shifts.openAt(actor, site),
      latest: (await this.receipts.list(actor, { site: site.slug }, { limit: LATEST_SALES })).items,
      token: newToken(),
      maxQuantity: MAX_QUANTITY,
      values: { quantity: 1, tender: 'cash' },
    });
  }

  @Post(':site')
  @Needs('sales.make')
  async sell(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sales.make');
    return form.submit(
      deskForm,
      async ({ token, ...fields }) => {
        const sale = await this.sales.sell(
          actor,
          parse(newSale, { ...fields, site: site.slug }),
          `${actor.id}:${token}`,
        );
        return redirect(`/admin/sales/${sale.id}/slip`);
      },
      () => this.desk(actor, site),
    );
  }
}

import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { formatMoney } from '#libs/money';
import { field } from '#libs/problems';
import { shiftCount, Shifts, type Shift } from '#libs/sales';
import { Sites, type Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  CurrentSite,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { tenderLabels } from './tender-choices.js';
import { typedCash } from './typed-cash.js';

const openingForm = z.object({ openingFloat: field.line(30) });
const closingForm = shiftCount.extend({ counted: field.line(30) });

function verdictOn({
  expected,
  counted,
  currency,
}: Shift): { text: string; tone: 'good' | 'warn' | 'bad' } | undefined {
  if (expected === null || counted === null) return undefined;
  if (counted === expected) return { text: 'The cash agrees', tone: 'good' };
  const gap = formatMoney({ amount: Math.abs(counted - expected), currency });
  return counted > expected ? { text: `${gap} over`, tone: 'warn' } : { text: `${gap} short`, tone: 'bad' };
}

@AdminController()
export class ShiftPages {
  constructor(
    private readonly shifts: Shifts,
    private readonly sites: Sites,
  ) {}

  @Get('shifts')
  @Needs('sales.view')
  async list(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const { items, next } = await this.shifts.list(actor, { site: site?.slug }, paging);
    const shifts = await Promise.all(
      items.map(async (shift) => ({ ...shift, site: await this.sites.byId(shift.siteId), verdict: verdictOn(shift) })),
    );
    const open = site && (await this.shifts.openAt(actor, site));
    return page('admin/sales/shifts', { title: 'Shifts', shifts, next, site, open });
  }

  @Post('desk/:site/shift')
  @Needs('sales.make')
  async open(
    @Acting() actor: Actor,
    @Param('site') slug: string,
    @Posted() form: Form,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sales.make');
    return form.submit(
      openingForm,
      async (typed) => {
        const openingFloat = typedCash('openingFloat', typed.openingFloat, site.currency);
        await this.shifts.open(actor, { site: site.slug, openingFloat });
        return redirect(`/admin/desk?site=${site.slug}`, 'The shift is open.');
      },
      () => this.list(actor, site, paging),
    );
  }

  @Get('shifts/:shift')
  @Needs('sales.view')
  async show(@Acting() actor: Actor, @Param('shift') id: string): Promise<Reply> {
    const shift = await this.shifts.get(actor, id);
    return page('admin/sales/shift', {
      title: 'Shift',
      shift,
      site: await this.sites.byId(shift.siteId),
      cash: shift.expected - shift.openingFloat,
      verdict: verdictOn(shift),
      tenderLabels,
    });
  }

  @Post('shifts/:shift/close')
  @Needs('sales.make')
  async close(@Acting() actor: Actor, @Param('shift') id: string, @Posted() form: Form): Promise<Reply> {
    const { currency } = await this.shifts.get(actor, id);
    return form.submit(
      closingForm,
      async ({ counted, note }) => {
        await this.shifts.close(actor, id, { counted: typedCash('counted', counted, currency), note });
        return redirect(`/admin/shifts/${id}`, 'The shift is closed.');
      },
      () => this.show(actor, id),
    );
  }
}

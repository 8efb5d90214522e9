import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { periodFields, RetentionPeriods, type PeriodName } from '#libs/privacy';
import { Sites } from '#libs/sites';
import { Acting, AdminController, entered, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';

const wording: Record<PeriodName, { label: string; hint: string }> = {
  sessionDays: { label: 'Sessions and stays', hint: 'Devices, addresses, names and rooms, counted from their end.' },
  auditDays: { label: 'Audit entries', hint: 'The seal still verifies once they are gone.' },
  idleMemberDays: {
    label: 'Idle members',
    hint: 'Counted from their last login, by the period of the site where that was.',
  },
  saleNoteDays: { label: 'Rooms and notes on sales', hint: 'The sales themselves are kept.' },
};

const lowerCase = (value: unknown): unknown => (typeof value === 'string' ? value.trim().toLowerCase() : value);
const periodsForm = z.object(
  Object.fromEntries(
    Object.entries(periodFields).map(([name, period]) => [
      name,
      z.preprocess(lowerCase, entered.orNull(entered.number(period))),
    ]),
  ),
);

/** One form for the chain's periods and for a site's, which is a tab of that site's page. */
@AdminController('')
export class RetentionPages {
  constructor(
    private readonly periods: RetentionPeriods,
    private readonly sites: Sites,
  ) {}

  @Get('privacy/retention')
  @Needs('privacy.manage')
  ofChain(@Acting() actor: Actor): Promise<Reply> {
    return this.show(actor);
  }

  @Post('privacy/retention')
  @Needs('privacy.manage')
  saveChain(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return this.save(actor, form);
  }

  @Get('sites/:site/retention')
  @Needs('privacy.manage')
  ofSite(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    return this.show(actor, slug);
  }

  @Post('sites/:site/retention')
  @Needs('privacy.manage')
  saveSite(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    return this.save(actor, form, slug);
  }

  private async show(actor: Actor, slug?: string): Promise<Reply> {
    const site = slug === undefined ? undefined : await this.sites.get(actor, slug);
    const { own, inherited } = await this.periods.get(actor, site?.id ?? null);
    const fields = Object.entries(wording).map(([name, words]) => ({
      name,
      ...words,
      inherited: inherited[name as PeriodName],
    }));
    return page('admin/privacy/retention', {
      title: 'Retention',
      action: pathOf(site?.slug),
      site,
      fields,
      values: own,
    });
  }

  private async save(actor: Actor, form: Form, slug?: string): Promise<Reply> {
    const site = slug === undefined ? undefined : await this.sites.get(actor, slug);
    return form.submit(
      periodsForm,
      async (input) => {
        await this.periods.change(actor, site?.id ?? null, input);
        return redirect(pathOf(site?.slug), 'The periods are saved. Older data goes within six hours.');
      },
      () => this.show(actor, slug),
    );
  }
}

function pathOf(slug: string | undefined): string {
  return slug === undefined ? '/admin/privacy/retention' : `/admin/sites/${slug}/retention`;
}

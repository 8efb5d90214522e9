import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { Mail, MAIL_UNAVAILABLE } from '#libs/mail';
import { formatMoney } from '#libs/money';
import { Plans } from '#libs/plans';
import { Settings } from '#libs/runtime';
import { Shop, shopFields } from '#libs/shop';
import { priceAt, Sites } from '#libs/sites';
import { Acting, AdminController, entered, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';

const lines = z
  .string()
  .default('')
  .transform((text) => text.split(/\r?\n/).filter((line) => line.trim()));

const shopForm = z.object({
  payment: shopFields.payment,
  plans: entered.list(shopFields.plans),
  gatewayPlans: lines.pipe(shopFields.gatewayPlans),
  graceMinutes: entered.number(shopFields.graceMinutes),
  gracePlan: entered.orNull(shopFields.gracePlan),
  gracesPerDevice: entered.number(shopFields.gracesPerDevice),
  gracesPerSite: entered.number(shopFields.gracesPerSite),
});

@AdminController('sites/:site/shop')
export class ShopPages {
  constructor(
    private readonly shop: Shop,
    private readonly sites: Sites,
    private readonly plans: Plans,
    private readonly mail: Mail,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Needs('sites.manage')
  async show(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const state = await this.shop.state(actor, slug);
    const plans = (await this.plans.offered()).flatMap((plan) => {
      const price = priceAt(site, plan);
      return price?.amount ? { value: plan.slug, label: plan.name, hint: formatMoney(price) } : [];
    });
    const unmailed = state.payment === 'stripe' && !this.mail.isAvailable;
    return page('admin/shop/settings', {
      title: `Online shop of ${site.name}`,
      site,
      plans,
      warnings: [...state.warnings, ...(unmailed ? [`${MAIL_UNAVAILABLE} Guests see their code on screen only.`] : [])],
      address: `${this.settings.publicUrl}/login/${site.slug}/shop`,
      values: { ...state, gatewayPlans: state.gatewayPlans.join('\n') },
    });
  }

  @Post()
  @Needs('sites.manage')
  async save(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    return form.submit(
      shopForm,
      async (settings) => {
        await this.shop.change(actor, slug, settings);
        return redirect(`/admin/sites/${site.slug}/shop`, 'Saved.');
      },
      () => this.show(actor, slug),
    );
  }
}

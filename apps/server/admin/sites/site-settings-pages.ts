import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { Brands } from '#libs/brands';
import { Plans } from '#libs/plans';
import { parse } from '#libs/problems';
import { siteChanges, SiteRegister, Sites } from '#libs/sites';
import { Acting, AdminController, entered, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';
import { bySlug, keeping, languages, otherLanguages, timeZones } from './choices.js';
import { methodFields, methodValues, planChoices, typedMethods } from './methods-form.js';

const settingsForm = siteChanges
  .pick({ name: true, timeZone: true, currency: true, language: true, look: true })
  .required()
  .extend({ brand: entered.orNull(z.string().max(64)) });
const count = entered.number(z.int());
const loginForm = z.object({
  ...methodFields,
  knownDevices: z.object({ readmit: z.string(), memberDays: count, swapsPerDay: count }),
});

@AdminController('sites/:site')
export class SiteSettingsPages {
  constructor(
    private readonly sites: Sites,
    private readonly register: SiteRegister,
    private readonly brands: Brands,
    private readonly plans: Plans,
  ) {}

  @Get('settings')
  @Needs('sites.manage')
  async settings(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    return page('admin/sites/settings', {
      title: `${site.name}: Settings`,
      site,
      values: site,
      brands: keeping((await this.brands.offered()).map(bySlug), [site.brand], 'archived'),
      timeZones,
      languages,
      otherLanguages,
    });
  }

  @Post('settings')
  @Needs('sites.manage')
  saveSettings(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      settingsForm,
      async (changes) => {
        const site = await this.register.update(actor, slug, changes);
        return redirect(`/admin/sites/${site.slug}/settings`, 'The settings are saved.');
      },
      () => this.settings(actor, slug),
    );
  }

  @Get('login')
  @Needs('sites.manage')
  async login(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    return page('admin/sites/login', {
      title: `${site.name}: Login`,
      site,
      values: { ...methodValues(site.methods), knownDevices: site.knownDevices },
      plans: planChoices(await this.plans.offered(), site.methods),
    });
  }

  @Post('login')
  @Needs('sites.manage')
  saveLogin(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      loginForm,
      async (typed) => {
        const changes = parse(siteChanges, { methods: typedMethods(typed), knownDevices: typed.knownDevices });
        const site = await this.register.update(actor, slug, changes);
        return redirect(`/admin/sites/${site.slug}/login`, 'The ways to log in are saved.');
      },
      () => this.login(actor, slug),
    );
  }
}

import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { Looks } from '#libs/brands';
import type { PageRequest } from '#libs/database';
import { GatewayWatch } from '#libs/gateways';
import { field } from '#libs/problems';
import { SiteRegister, Sites } from '#libs/sites';
import { Acting, AdminController, entered, Filter, Needs, page, Paging, redirect, type Reply } from '../shell/index.js';
import { languages } from './choices.js';
import { methodLabels } from './methods-form.js';

const filter = z.object({ search: field.line(100).optional(), archived: entered.checkbox });

@AdminController('sites')
export class SitePages {
  constructor(
    private readonly sites: Sites,
    private readonly register: SiteRegister,
    private readonly looks: Looks,
    private readonly watch: GatewayWatch,
  ) {}

  @Get()
  @Needs('sites.view')
  async list(
    @Acting() actor: Actor,
    @Filter(filter) asked: z.output<typeof filter>,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const { items, next } = await this.sites.list(actor, asked, paging);
    const health = await this.watch.of(actor, items);
    return page('admin/sites/list', {
      title: 'Sites',
      filtered: asked.search ?? asked.archived,
      rows: items.map((site) => ({ site, health: health.get(site.id), methods: methodLabels(site.methods) })),
      next,
    });
  }

  @Get(':site')
  @Needs('sites.view')
  async overview(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug);
    return page('admin/sites/overview', {
      title: site.name,
      site,
      brand: site.brand && (await this.looks.brand(site.brand)),
      language: languages.find(({ value }) => value === site.language)?.label,
      methods: methodLabels(site.methods),
      health: (await this.watch.of(actor, [site])).get(site.id),
    });
  }

  @Post(':site/archive')
  @Needs('sites.connect')
  async archive(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.register.setArchived(actor, slug, true);
    return redirect(`/admin/sites/${site.slug}`, 'The site is archived, and takes no new logins.');
  }

  @Post(':site/restore')
  @Needs('sites.connect')
  async restore(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.register.setArchived(actor, slug, false);
    return redirect(`/admin/sites/${site.slug}`, 'The site takes logins again.');
  }
}

import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { field } from '#libs/problems';
import { DAY } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { Acting, AdminController, entered, Filter, Form, Needs, page, Paging, Posted, redirect } from './index.js';
import type { Reply } from './replies.js';
import { Visit, Visiting } from './visit.js';

const next = z.string().default('/admin');
const search = z.object({ find: field.line(100).optional(), one: entered.checkbox, next });
const choice = z.object({ site: field.slug.optional(), next });

@AdminController('switch-site')
export class SwitcherPages {
  constructor(private readonly sites: Sites) {}

  @Get()
  @Needs('account.use')
  async list(
    @Acting() actor: Actor,
    @Filter(search) asked: z.output<typeof search>,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const sites = await this.sites.list(actor, { search: asked.find }, paging);
    return page('admin/shell/switch-site', { title: 'Choose a site', sites, ...asked });
  }

  @Post()
  @Needs('account.use')
  async choose(@Acting() actor: Actor, @Visiting() visit: Visit, @Posted() form: Form): Promise<Reply> {
    const { site, next } = form.read(choice);
    visit.setCookie('site', site ? (await this.sites.get(actor, site)).slug : '', 365 * DAY);
    return redirect(next);
  }
}

import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { ApiKeys } from '#libs/api-keys';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { field } from '#libs/problems';
import { Settings } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { Acting, AdminController, Form, Needs, page, Paging, Posted, redirect, type Reply } from '../shell/index.js';
import { grantableRoles, grantFields, grantFrom } from './grant-form.js';

const newKey = z.object({ name: field.line(100), ...grantFields });

@AdminController('api-keys')
export class ApiKeyPages {
  constructor(
    private readonly keys: ApiKeys,
    private readonly sites: Sites,
    private readonly settings: Settings,
  ) {}

  @Get()
  @Needs('keys.manage')
  async list(@Acting() actor: Actor, @Paging() paging: PageRequest): Promise<Reply> {
    return page('admin/staff/keys', { title: 'API keys', keys: await this.keys.list(actor, paging) });
  }

  @Get('new')
  @Needs('keys.manage')
  blank(@Acting() actor: Actor): Reply {
    return page('admin/staff/new-key', {
      title: 'New API key',
      roles: grantableRoles(actor),
      values: { role: 'auditor' },
    });
  }

  @Post('new')
  @Needs('keys.manage')
  create(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      newKey,
      async ({ name, ...grant }) => {
        const { key } = await this.keys.create(actor, { name, ...(await grantFrom(this.sites, grant)) });
        return page('admin/staff/key', { title: name, key, origin: this.settings.publicUrl });
      },
      () => this.blank(actor),
    );
  }

  @Post(':apiKey/revoke')
  @Needs('keys.manage')
  async revoke(@Acting() actor: Actor, @Param('apiKey') id: string): Promise<Reply> {
    const { name } = await this.keys.revoke(actor, id);
    return redirect('/admin/api-keys', `The key "${name}" is revoked.`);
  }
}

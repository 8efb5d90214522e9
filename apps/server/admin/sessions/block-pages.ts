import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { Blocks, newBlock } from '#libs/help-desk';
import { field } from '#libs/problems';
import type { Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  CurrentSite,
  entered,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { wayBack } from './way-back.js';

const blockForm = z.object({ ...newBlock.shape, site: entered.orNull(field.slug) });

@AdminController('blocks')
export class BlockPages {
  constructor(private readonly blocks: Blocks) {}

  @Get()
  @Needs('guests.view')
  async list(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const { items, next } = await this.blocks.list(actor, { site: site?.slug }, paging);
    const blocks = items.map((block) => ({ ...block, isOwn: actor.holdsAll(block.site && [block.site.id]) }));
    return page('admin/sessions/blocks', { title: 'Blocked devices', blocks, next, values: { site: site?.slug } });
  }

  @Post()
  @Needs('devices.block')
  add(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Paging() paging: PageRequest,
    @Posted() form: Form,
  ): Promise<Reply> {
    return form.submit(
      blockForm,
      async (input) => {
        const { site: at } = await this.blocks.add(actor, input);
        return redirect('/admin/blocks', `The device is blocked at ${at?.name ?? 'every site'}.`);
      },
      () => this.list(actor, site, paging),
    );
  }

  @Post(':block/remove')
  @Needs('devices.block')
  async remove(@Acting() actor: Actor, @Param('block') id: string, @Posted() form: Form): Promise<Reply> {
    await this.blocks.remove(actor, id);
    return redirect(wayBack(form, '/admin/blocks'), 'The device is unblocked. Its guest can sign in again.');
  }
}

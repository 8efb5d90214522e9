import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import {
  Deliveries,
  deliveryFilter,
  MAX_WEBHOOKS,
  newWebhook,
  webhookEvents,
  Webhooks,
  type DeliveryFilter,
} from '#libs/webhooks';
import {
  Acting,
  AdminController,
  entered,
  Filter,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';

const webhookForm = z.object({ ...newWebhook.shape, events: entered.list(newWebhook.shape.events) });
const pauseForm = z.object({ paused: z.stringbool() });
const events = Object.entries(webhookEvents).map(([value, hint]) => ({ value, label: value, hint }));

const pathOf = (id: string): string => `/admin/webhooks/${id}`;

@AdminController('webhooks')
export class WebhookPages {
  constructor(
    private readonly webhooks: Webhooks,
    private readonly deliveries: Deliveries,
  ) {}

  @Get()
  @Needs('chain.manage')
  async list(@Acting() actor: Actor): Promise<Reply> {
    const { items } = await this.webhooks.list(actor, { limit: MAX_WEBHOOKS });
    const webhooks = await Promise.all(
      items.map(async (webhook) => {
        const [latest] = (await this.deliveries.list(actor, webhook.id, {}, { limit: 1 })).items;
        return { ...webhook, latest };
      }),
    );
    return page('admin/webhooks/list', { title: 'Webhooks', webhooks });
  }

  @Get('new')
  @Needs('chain.manage')
  blank(): Reply {
    return page('admin/webhooks/form', {
      title: 'New webhook',
      events,
      action: '/admin/webhooks/new',
      back: '/admin/webhooks',
    });
  }

  @Post('new')
  @Needs('chain.manage')
  create(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      webhookForm,
      async (input) =>
        page('admin/webhooks/secret', {
          title: 'The webhook is created',
          webhook: await this.webhooks.create(actor, input),
        }),
      () => this.blank(),
    );
  }

  @Get(':webhook')
  @Needs('chain.manage')
  async show(
    @Acting() actor: Actor,
    @Param('webhook') id: string,
    @Filter(deliveryFilter) filter: DeliveryFilter,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const webhook = await this.webhooks.get(actor, id);
    return page('admin/webhooks/show', {
      title: webhook.description ?? new URL(webhook.url).host,
      path: pathOf(id),
      webhook,
      deliveries: await this.deliveries.list(actor, id, filter, paging),
    });
  }

  @Get(':webhook/edit')
  @Needs('chain.manage')
  async edit(@Acting() actor: Actor, @Param('webhook') id: string): Promise<Reply> {
    const values = await this.webhooks.get(actor, id);
    return page('admin/webhooks/form', {
      title: 'Edit webhook',
      events,
      values,
      action: `${pathOf(id)}/edit`,
      back: pathOf(id),
    });
  }

  @Post(':webhook/edit')
  @Needs('chain.manage')
  update(@Acting() actor: Actor, @Param('webhook') id: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      webhookForm,
      async (input) => redirect(pathOf((await this.webhooks.update(actor, id, input)).id), 'The webhook is saved.'),
      () => this.edit(actor, id),
    );
  }

  @Post(':webhook/pause')
  @Needs('chain.manage')
  async pause(@Acting() actor: Actor, @Param('webhook') id: string, @Posted() form: Form): Promise<Reply> {
    const { pausedAt } = await this.webhooks.update(actor, id, form.read(pauseForm));
    return redirect(
      pathOf(id),
      pausedAt === null ? 'The webhook is sending again.' : 'The webhook is paused. Its events wait for up to 30 days.',
    );
  }

  @Post(':webhook/secret')
  @Needs('chain.manage')
  async renewSecret(@Acting() actor: Actor, @Param('webhook') id: string): Promise<Reply> {
    return page('admin/webhooks/secret', {
      title: 'The secret is renewed',
      webhook: await this.webhooks.renewSecret(actor, id),
    });
  }

  @Post(':webhook/test')
  @Needs('chain.manage')
  async test(@Acting() actor: Actor, @Param('webhook') id: string): Promise<Reply> {
    await this.webhooks.test(actor, id);
    return redirect(pathOf(id), 'A test event is on its way. Reload in a moment to see the answer.');
  }

  @Post(':webhook/replay')
  @Needs('chain.manage')
  async replayFailed(@Acting() actor: Actor, @Param('webhook') id: string): Promise<Reply> {
    const { replayed } = await this.deliveries.replayFailed(actor, id);
    return redirect(
      pathOf(id),
      replayed === 0 ? 'No delivery has failed.' : `Deliveries on their way again: ${replayed}.`,
    );
  }

  @Post(':webhook/deliveries/:delivery/replay')
  @Needs('chain.manage')
  async replay(
    @Acting() actor: Actor,
    @Param('webhook') id: string,
    @Param('delivery') deliveryId: string,
  ): Promise<Reply> {
    await this.deliveries.replay(actor, id, deliveryId);
    return redirect(pathOf(id), 'The delivery is on its way again.');
  }

  @Post(':webhook/delete')
  @Needs('chain.manage')
  async delete(@Acting() actor: Actor, @Param('webhook') id: string): Promise<Reply> {
    await this.webhooks.delete(actor, id);
    return redirect('/admin/webhooks', 'The webhook is deleted.');
  }
}

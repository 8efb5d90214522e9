import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { Pager } from '#libs/database';
import { field } from '#libs/problems';
import {
  Deliveries,
  deliveryFilter,
  deliveryStatuses,
  newWebhook,
  webhookChanges,
  Webhooks,
  type Delivery,
  type DeliveryFilter,
  type NewWebhook,
  type Webhook,
  type WebhookChanges,
  type WebhookWithSecret,
} from '#libs/webhooks';
import { Acting, Api, Operation } from './rest/index.js';

const webhook = z.object({
  id: z.string(),
  url: z.string(),
  description: z.string().nullable(),
  events: z.array(z.string()),
  createdAt: field.time,
  pausedAt: field.time.nullable(),
});
const withSecret = webhook.extend({ secret: z.string().describe('Shown this once.') });
const delivery = z.object({
  id: z.string(),
  event: z.string(),
  entryId: z.int(),
  status: z.enum(deliveryStatuses),
  attempts: z.int(),
  createdAt: field.time,
  attemptedAt: field.time.nullable(),
  dueAt: field.time.nullable(),
  responseStatus: z.int().nullable(),
  error: z.string().nullable(),
});
const needs = 'chain.manage';

@Api()
export class WebhooksApi {
  constructor(
    private readonly webhooks: Webhooks,
    private readonly deliveries: Deliveries,
  ) {}

  @Operation('POST /webhooks', {
    needs,
    summary: 'Create a webhook',
    halfDone: 'refuse',
    body: newWebhook,
    returns: withSecret,
  })
  create(@Acting() actor: Actor, @Body() body: NewWebhook): Promise<WebhookWithSecret> {
    return this.webhooks.create(actor, body);
  }

  @Operation('GET /webhooks', { needs, summary: 'List webhooks', lists: webhook })
  list(@Acting() actor: Actor): Pager<Webhook> {
    return (page) => this.webhooks.list(actor, page);
  }

  @Operation('GET /webhooks/:id', { needs, summary: 'Read a webhook', returns: webhook })
  get(@Acting() actor: Actor, @Param('id') id: string): Promise<Webhook> {
    return this.webhooks.get(actor, id);
  }

  @Operation('PATCH /webhooks/:id', {
    needs,
    summary: 'Change, pause or resume a webhook',
    body: webhookChanges,
    returns: webhook,
  })
  update(@Acting() actor: Actor, @Param('id') id: string, @Body() body: WebhookChanges): Promise<Webhook> {
    return this.webhooks.update(actor, id, body);
  }

  @Operation('DELETE /webhooks/:id', { needs, summary: 'Delete a webhook' })
  delete(@Acting() actor: Actor, @Param('id') id: string): Promise<void> {
    return this.webhooks.delete(actor, id);
  }

  @Operation('POST /webhooks/:id/secret', {
    needs,
    summary: 'Make a new secret; the old one also signs for a day',
    halfDone: 'refuse',
    returns: withSecret,
  })
  renewSecret(@Acting() actor: Actor, @Param('id') id: string): Promise<WebhookWithSecret> {
    return this.webhooks.renewSecret(actor, id);
  }

  @Operation('POST /webhooks/:id/test', {
    needs,
    summary: 'Send a webhook.tested event',
    halfDone: 'refuse',
    status: 202,
  })
  test(@Acting() actor: Actor, @Param('id') id: string): Promise<void> {
    return this.webhooks.test(actor, id);
  }

  @Operation('GET /webhooks/:id/deliveries', {
    needs,
    summary: 'List deliveries, newest first',
    query: deliveryFilter,
    lists: delivery,
  })
  log(@Acting() actor: Actor, @Param('id') id: string, @Query() filter: DeliveryFilter): Pager<Delivery> {
    return (page) => this.deliveries.list(actor, id, filter, page);
  }

  @Operation('POST /webhooks/:id/deliveries/:delivery/replay', {
    needs,
    summary: 'Send a delivery again',
    returns: delivery,
  })
  replay(@Acting() actor: Actor, @Param('id') id: string, @Param('delivery') deliveryId: string): Promise<Delivery> {
    return this.deliveries.replay(actor, id, deliveryId);
  }

  @Operation('POST /webhooks/:id/replay', {
    needs,
    summary: 'Send every failed delivery again',
    returns: z.object({ replayed: z.int() }),
  })
  replayFailed(@Acting() actor: Actor, @Param('id') id: string): Promise<{ replayed: number }> {
    return this.deliveries.replayFailed(actor, id);
  }
}

import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Audit } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { allOf, Database, pageOf, sql, type Page, type PageRequest, type Sql } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { found } from '#libs/problems';
import { Clock, DAY, HOUR } from '#libs/runtime';
import { Dispatcher } from './dispatcher.js';
import { Delivery, deliveryStatuses } from './webhook.js';
import { Webhooks } from './webhooks.js';

const KEPT_MS = 30 * DAY;
const BATCH = 200;

export const deliveryFilter = z.object({ status: z.enum(deliveryStatuses).optional() });
export type DeliveryFilter = z.output<typeof deliveryFilter>;

/** The log of what was sent to each webhook, and its replay. */
@Injectable()
export class Deliveries {
  constructor(
    private readonly db: Database,
    private readonly webhooks: Webhooks,
    private readonly dispatcher: Dispatcher,
    private readonly audit: Audit,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.forgetExpired('webhook_deliveries', HOUR, { column: 'created_at', keptMs: KEPT_MS });
  }

  /** Newest first. */
  async list(actor: Actor, webhookId: string, { status }: DeliveryFilter, page: PageRequest): Promise<Page<Delivery>> {
    await this.webhooks.get(actor, webhookId);
    const condition = allOf(
      sql`webhook_id = ${webhookId}`,
      status && sql`status = ${status}`,
      page.cursor && sql`id < ${page.cursor}`,
    );
    const deliveries = await this.db.read.all<Delivery>(
      sql`select * from webhook_deliveries where ${condition} order by id desc limit ${page.limit + 1}`,
    );
    return pageOf(deliveries, page, ({ id }) => id);
  }

  async replay(actor: Actor, webhookId: string, id: string): Promise<Delivery> {
    await this.webhooks.get(actor, webhookId);
    const [delivery] = await this.makePending(actor, webhookId, sql`id = ${id}`);
    return found(delivery, 'delivery');
  }

  async replayFailed(actor: Actor, webhookId: string): Promise<{ replayed: number }> {
    await this.webhooks.get(actor, webhookId);
    for (let replayed = 0, after = ''; ;) {
      const ids = (await this.makePending(actor, webhookId, sql`status = 'failed' and id > ${after}`)).map(
        ({ id }) => id,
      );
      replayed += ids.length;
      if (ids.length < BATCH) return { replayed };
      after = ids.reduce((a, b) => (a > b ? a : b));
    }
  }

  private makePending(actor: Actor, webhookId: string, which: Sql): Promise<Delivery[]> {
    return this.db.write(async (tx) => {
      const deliveries = await tx.all<Delivery>(sql`
        update webhook_deliveries set status = 'pending', attempts = 0, due_at = ${this.clock.now()}
        where id in (select id from webhook_deliveries where webhook_id = ${webhookId} and ${which} order by id limit ${BATCH})
        returning *`);
      if (deliveries.length === 0) return [];
      await this.dispatcher.wake(tx, webhookId);
      const details = { deliveries: deliveries.length };
      await this.audit.record(tx, actor, { action: 'webhook.replayed', subject: `webhook:${webhookId}`, details });
      return deliveries;
    });
  }
}

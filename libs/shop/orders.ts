import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Actor } from '#libs/authority';
import { allOf, cursorAt, Database, olderThan, pageOf, sql, type Page, type PageRequest } from '#libs/database';
import { field, found } from '#libs/problems';
import { equalAt } from '#libs/sales';
import { Sites } from '#libs/sites';
import { Fulfilment } from './fulfilment.js';
import { Order, orderStatuses } from './order.js';

export const orderFilter = z.object({ site: field.slug.optional(), status: z.enum(orderStatuses).optional() });
export type OrderFilter = z.output<typeof orderFilter>;

/** Online orders, for staff. */
@Injectable()
export class Orders {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly fulfilment: Fulfilment,
  ) {}

  /** Newest first. */
  async list(actor: Actor, filter: OrderFilter, page: PageRequest): Promise<Page<Order>> {
    const siteIds = filter.site ? [(await this.sites.named(filter.site)).id] : actor.siteIds;
    actor.requireAt('sales.view', siteIds);
    const wanted = allOf(
      siteIds && sql`site_id in (${siteIds})`,
      filter.status && equalAt(siteIds, 'status', filter.status),
      olderThan(page, 'created_at', 'id'),
    );
    const orders = await this.db.read.select(
      Order,
      sql`select * from orders where ${wanted} order by created_at desc, id desc limit ${page.limit + 1}`,
    );
    return pageOf(orders, page, ({ createdAt, id }) => cursorAt(createdAt, id));
  }

  async ofSale(actor: Actor, saleId: string): Promise<Order | undefined> {
    const order = await this.db.read.findOneBy(Order, { saleId });
    if (order) actor.requireAt('sales.view', order.siteId);
    return order;
  }

  /** Asks Stripe now, for a guest who stands at the desk and says that they have paid. */
  async check(actor: Actor, id: string): Promise<Order> {
    const order = found(await this.db.read.findOneBy(Order, { id }), 'order');
    actor.requireAt('sales.make', order.siteId);
    return (await this.fulfilment.settle(order)).order;
  }
}

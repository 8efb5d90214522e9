import { Get, Param, Post } from '@nestjs/common';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { Unavailable } from '#libs/problems';
import {
  awaitsPayment,
  orderFilter,
  Orders,
  orderStatuses,
  StripeRefused,
  type Order,
  type OrderFilter,
} from '#libs/shop';
import { Sites, type Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  CurrentSite,
  Filter,
  Needs,
  page,
  Paging,
  redirect,
  type Reply,
} from '../shell/index.js';

const badges: Record<Order['status'], { label: string; tone?: string }> = {
  open: { label: 'Not paid yet', tone: 'info' },
  clearing: { label: 'Clearing', tone: 'info' },
  paid: { label: 'Paid', tone: 'good' },
  expired: { label: 'Abandoned' },
  failed: { label: 'Payment failed', tone: 'warn' },
  mismatched: { label: 'Wrong amount', tone: 'bad' },
};

@AdminController('orders')
export class OrderPages {
  constructor(
    private readonly orders: Orders,
    private readonly sites: Sites,
  ) {}

  @Get()
  @Needs('sales.view')
  async list(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Filter(orderFilter) { status }: OrderFilter,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const { items, next } = await this.orders.list(actor, { site: site?.slug, status }, paging);
    const orders = await Promise.all(
      items.map(async (order) => ({
        ...order,
        site: await this.sites.byId(order.siteId),
        badge: badges[order.status],
        isWaiting: awaitsPayment(order),
      })),
    );
    const statuses = orderStatuses.map((value) => ({ value, label: badges[value].label }));
    return page('admin/shop/orders', { title: 'Online orders', site, orders, next, statuses });
  }

  @Post(':order/check')
  @Needs('sales.make')
  async check(@Acting() actor: Actor, @Param('order') id: string): Promise<Reply> {
    try {
      const { saleId, status } = await this.orders.check(actor, id);
      if (saleId) return redirect(`/admin/sales/${saleId}`, 'This is as Stripe has it now.');
      return redirect('/admin/orders', `Stripe was asked. The order stands at: ${badges[status].label}.`, 'warn');
    } catch (error) {
      if (!(error instanceof StripeRefused || error instanceof Unavailable)) throw error;
      return redirect('/admin/orders', error.message, 'bad');
    }
  }
}

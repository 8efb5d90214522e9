import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { mapPage, type Pager } from '#libs/database';
import { field } from '#libs/problems';
import {
  orderFilter,
  Orders,
  orderStatuses,
  Shop,
  shopFields,
  StripeAccounts,
  stripeKeys,
  type KeysSummary,
  type Order,
  type OrderFilter,
  type ShopSettings,
  type ShopState,
  type StripeKeys,
} from '#libs/shop';
import { Sites, type Site } from '#libs/sites';
import { Acting, Api, Operation } from './rest/index.js';

const shop = z.object({ ...shopFields, warnings: z.array(z.string()).describe('What keeps the shop from selling.') });
const keys = z.object({
  mode: z.enum(['test', 'live']).nullable().describe('Null without keys.'),
  webhookUrl: z.string(),
});
const keysOwner = z.object({
  site: field.slug.optional().describe("A site with its own account. By default the chain's."),
});
const order = z.object({
  id: z.string(),
  site: z.string(),
  plan: z.string(),
  amount: z.int(),
  currency: z.string(),
  status: z.enum(orderStatuses),
  problem: z.string().nullable(),
  paymentId: z.string().nullable().describe("Stripe's PaymentIntent."),
  saleId: z.string().nullable(),
  createdAt: field.time,
});

type KeysOwner = z.output<typeof keysOwner>;
type Shown = z.input<typeof order>;

@Api()
export class ShopApi {
  constructor(
    private readonly shop: Shop,
    private readonly accounts: StripeAccounts,
    private readonly orders: Orders,
    private readonly sites: Sites,
  ) {}

  @Operation('GET /sites/:site/shop', { needs: 'sites.view', summary: 'Read what a site sells online', returns: shop })
  state(@Acting() actor: Actor, @Param('site') slug: string): Promise<ShopState> {
    return this.shop.state(actor, slug);
  }

  @Operation('PATCH /sites/:site/shop', {
    needs: 'sites.manage',
    summary: 'Change what a site sells online',
    body: z.strictObject(shopFields).partial(),
    returns: shop,
  })
  change(@Acting() actor: Actor, @Param('site') slug: string, @Body() body: Partial<ShopSettings>): Promise<ShopState> {
    return this.shop.change(actor, slug, body);
  }

  @Operation('GET /stripe-keys', {
    needs: 'chain.manage',
    summary: 'See whether Stripe keys are set',
    query: keysOwner,
    returns: keys,
  })
  async keys(@Acting() actor: Actor, @Query() query: KeysOwner): Promise<KeysSummary> {
    return this.accounts.summary(actor, await this.ownerIn(query));
  }

  @Operation('PUT /stripe-keys', {
    needs: 'chain.manage',
    summary: 'Set Stripe keys',
    query: keysOwner,
    body: stripeKeys,
    returns: keys,
  })
  async setKeys(@Acting() actor: Actor, @Query() query: KeysOwner, @Body() body: StripeKeys): Promise<KeysSummary> {
    return this.accounts.setKeys(actor, await this.ownerIn(query), body);
  }

  @Operation('DELETE /stripe-keys', { needs: 'chain.manage', summary: 'Remove Stripe keys', query: keysOwner })
  async removeKeys(@Acting() actor: Actor, @Query() query: KeysOwner): Promise<void> {
    await this.accounts.setKeys(actor, await this.ownerIn(query), null);
  }

  @Operation('GET /orders', {
    needs: 'sales.view',
    summary: 'List online orders, newest first',
    query: orderFilter,
    lists: order,
  })
  list(@Acting() actor: Actor, @Query() query: OrderFilter): Pager<Shown> {
    return async (page) => mapPage(await this.orders.list(actor, query, page), (each) => this.shown(each));
  }

  @Operation('POST /orders/:order/check', {
    needs: 'sales.make',
    summary: 'Ask Stripe about an order now',
    returns: order,
  })
  async check(@Acting() actor: Actor, @Param('order') id: string): Promise<Shown> {
    return this.shown(await this.orders.check(actor, id));
  }

  private async ownerIn({ site }: KeysOwner): Promise<Site | null> {
    return site ? this.sites.named(site) : null;
  }

  private async shown(each: Order): Promise<Shown> {
    return { ...each, site: (await this.sites.byId(each.siteId)).slug, plan: each.plan.slug };
  }
}

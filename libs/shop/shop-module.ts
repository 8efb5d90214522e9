import { Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { GatewaysModule } from '#libs/gateways';
import { LoginsModule } from '#libs/logins';
import { MailModule } from '#libs/mail';
import { PlansModule } from '#libs/plans';
import { SalesModule } from '#libs/sales';
import { SitesModule } from '#libs/sites';
import { VouchersModule } from '#libs/vouchers';
import { Buyers } from './buyers.js';
import { Checkouts } from './checkouts.js';
import { Fulfilment } from './fulfilment.js';
import { GatewayCards } from './gateway-cards.js';
import { Grace } from './grace.js';
import { OnlineRefunds } from './online-refunds.js';
import { OrderLinks } from './order-links.js';
import { OrderWatch } from './order-watch.js';
import { Orders } from './orders.js';
import { RefundSearch } from './refund-search.js';
import { Shop } from './shop.js';
import { StripeAccounts } from './stripe-accounts.js';
import { StripeEvents } from './stripe-events.js';

const shared = [
  Buyers,
  Checkouts,
  Fulfilment,
  GatewayCards,
  Grace,
  OrderLinks,
  Orders,
  Shop,
  StripeAccounts,
  StripeEvents,
];

@Module({
  imports: [
    AccessModule,
    GatewaysModule,
    LoginsModule,
    MailModule,
    PlansModule,
    SalesModule,
    SitesModule,
    VouchersModule,
  ],
  providers: [...shared, OnlineRefunds, OrderWatch, RefundSearch],
  exports: shared,
})
export class ShopModule {}

import { Module } from '@nestjs/common';
import { SitesModule } from '#libs/sites';
import { Courier } from './courier.js';
import { Deliveries } from './deliveries.js';
import { Dispatcher } from './dispatcher.js';
import { Webhooks } from './webhooks.js';

@Module({
  imports: [SitesModule],
  providers: [Courier, Deliveries, Dispatcher, Webhooks],
  exports: [Deliveries, Webhooks],
})
export class WebhooksModule {}

import { Module } from '@nestjs/common';
import { GatewaysModule } from '#libs/gateways';
import { PlansModule } from '#libs/plans';
import { SalesModule } from '#libs/sales';
import { SitesModule } from '#libs/sites';
import { HeadCounts } from './head-counts.js';
import { LoginTallies } from './login-tallies.js';
import { Today } from './today.js';

@Module({
  imports: [GatewaysModule, PlansModule, SalesModule, SitesModule],
  providers: [Today, HeadCounts, LoginTallies],
  exports: [Today],
})
export class TodayModule {}

import { Module } from '@nestjs/common';
import { ApiKeysModule } from '#libs/api-keys';
import { GatewaysModule } from '#libs/gateways';
import { SitesModule } from '#libs/sites';
import { HealthController } from './health-controller.js';
import { Metrics } from './metrics.js';
import { MetricsController } from './metrics-controller.js';

@Module({
  imports: [ApiKeysModule, GatewaysModule, SitesModule],
  providers: [Metrics],
  controllers: [HealthController, MetricsController],
})
export class OperationsModule {}

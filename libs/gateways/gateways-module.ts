import { Module } from '@nestjs/common';
import { PlansModule } from '#libs/plans';
import { SitesModule } from '#libs/sites';
import { GatewayCheck } from './gateway-check.js';
import { GatewayNetwork } from './gateway-network.js';
import { GatewayPlans } from './gateway-plans.js';
import { GatewayProbe } from './gateway-probe.js';
import { GatewayWatch } from './gateway-watch.js';
import { Gateways } from './gateways.js';
import { RawCalls } from './raw-calls.js';

const services = [Gateways, GatewayCheck, GatewayNetwork, GatewayPlans, GatewayWatch, RawCalls];

@Module({ imports: [PlansModule, SitesModule], providers: [...services, GatewayProbe], exports: services })
export class GatewaysModule {}

import { Module } from '@nestjs/common';
import { SitesModule } from '#libs/sites';
import { Gateways } from './gateways.js';

@Module({ imports: [SitesModule], providers: [Gateways], exports: [Gateways] })
export class GatewaysModule {}

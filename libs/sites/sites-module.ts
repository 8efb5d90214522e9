import { Module } from '@nestjs/common';
import { BrandsModule } from '#libs/brands';
import { PlansModule } from '#libs/plans';
import { SiteRegister } from './site-register.js';
import { Sites } from './sites.js';

@Module({ imports: [BrandsModule, PlansModule], providers: [Sites, SiteRegister], exports: [Sites, SiteRegister] })
export class SitesModule {}

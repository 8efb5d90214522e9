import { Module } from '@nestjs/common';
import { BrandsModule } from '#libs/brands';
import { PlansModule } from '#libs/plans';
import { SiteImport } from './site-import.js';
import { SiteRegister } from './site-register.js';
import { Sites } from './sites.js';

@Module({
  imports: [BrandsModule, PlansModule],
  providers: [Sites, SiteRegister, SiteImport],
  exports: [Sites, SiteRegister, SiteImport],
})
export class SitesModule {}

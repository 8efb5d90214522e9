import { Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { GatewaysModule } from '#libs/gateways';
import { LoginsModule } from '#libs/logins';
import { MembersModule } from '#libs/members';
import { SalesModule } from '#libs/sales';
import { SitesModule } from '#libs/sites';
import { StaysModule } from '#libs/stays';
import { VouchersModule } from '#libs/vouchers';
import { Blocks } from './blocks.js';
import { Diagnoses } from './diagnoses.js';
import { PassCare } from './pass-care.js';
import { Search } from './search.js';
import { Tries } from './tries.js';

const shared = [Blocks, PassCare, Search, Tries];

/** What staff do for a guest who cannot connect, or about one who should not. */
@Module({
  imports: [
    AccessModule,
    GatewaysModule,
    LoginsModule,
    MembersModule,
    SalesModule,
    SitesModule,
    StaysModule,
    VouchersModule,
  ],
  providers: [...shared, Diagnoses],
  exports: shared,
})
export class HelpDeskModule {}

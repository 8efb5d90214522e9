import { Module } from '@nestjs/common';
import { GatewaysModule } from '#libs/gateways';
import { SalesModule } from '#libs/sales';
import { SitesModule } from '#libs/sites';
import { StaysModule } from '#libs/stays';
import { BillingLog } from './billing-log.js';
import { ChargeBook } from './charge-book.js';
import { Postings } from './postings.js';
import { Reconciliation } from './reconciliation.js';
import { RoomCharges } from './room-charges.js';
import { RoomTender } from './room-tender.js';

const shared = [ChargeBook, Postings, Reconciliation, RoomCharges];

@Module({
  imports: [GatewaysModule, SalesModule, SitesModule, StaysModule],
  providers: [...shared, BillingLog, RoomTender],
  exports: shared,
})
export class RoomChargesModule {}

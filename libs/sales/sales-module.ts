import { Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { PlansModule } from '#libs/plans';
import { SitesModule } from '#libs/sites';
import { VouchersModule } from '#libs/vouchers';
import { Ledger } from './ledger.js';
import { Receipts } from './receipts.js';
import { Refunds } from './refunds.js';
import { Reports } from './reports.js';
import { Sales } from './sales.js';
import { Shifts } from './shifts.js';
import { Tenders } from './tenders.js';

const services = [Ledger, Receipts, Refunds, Reports, Sales, Shifts, Tenders];

@Module({ imports: [AccessModule, PlansModule, SitesModule, VouchersModule], providers: services, exports: services })
export class SalesModule {}

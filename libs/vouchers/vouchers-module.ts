import { Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { LoginsModule } from '#libs/logins';
import { PlansModule } from '#libs/plans';
import { SitesModule } from '#libs/sites';
import { BatchMaker } from './batch-maker.js';
import { Batches } from './batches.js';
import { Codes } from './codes.js';
import { Disclosures } from './disclosures.js';
import { Mint } from './mint.js';
import { Revocations } from './revocations.js';
import { TopUps } from './top-ups.js';
import { VoucherCare } from './voucher-care.js';
import { VoucherMethod } from './voucher-method.js';
import { VoucherSales } from './voucher-sales.js';
import { VoucherSearch } from './voucher-search.js';
import { Vouchers } from './vouchers.js';

const shared = [
  BatchMaker,
  Batches,
  Codes,
  Disclosures,
  Revocations,
  TopUps,
  VoucherCare,
  VoucherSales,
  VoucherSearch,
  Vouchers,
];

@Module({
  imports: [AccessModule, LoginsModule, PlansModule, SitesModule],
  providers: [...shared, Mint, VoucherMethod],
  exports: shared,
})
export class VouchersModule {}

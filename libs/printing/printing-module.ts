import { Module } from '@nestjs/common';
import { BrandsModule } from '#libs/brands';
import { MailModule } from '#libs/mail';
import { SitesModule } from '#libs/sites';
import { VouchersModule } from '#libs/vouchers';
import { PdfPress } from './pdf-press.js';
import { Printouts } from './printouts.js';
import { Slips } from './slips.js';
import { VoucherMail } from './voucher-mail.js';

@Module({
  imports: [BrandsModule, MailModule, SitesModule, VouchersModule],
  providers: [PdfPress, Printouts, Slips, VoucherMail],
  exports: [Printouts, Slips, VoucherMail],
})
export class PrintingModule {}

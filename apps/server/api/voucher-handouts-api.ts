import { Body, Param, Query, StreamableFile } from '@nestjs/common';
import { Actor } from '#libs/authority';
import {
  mailOrder,
  printLimits,
  printOrder,
  Printouts,
  VoucherMail,
  type MailOrder,
  type PrintOrder,
  type Printout,
} from '#libs/printing';
import { attachment } from '#libs/spreadsheets';
import { Acting, Api, Operation } from './rest/index.js';

const PDF = 'application/pdf';

@Api()
export class VoucherHandoutsApi {
  constructor(
    private readonly printouts: Printouts,
    private readonly mail: VoucherMail,
  ) {}

  @Operation('GET /voucher-batches/:batch/pdf', {
    needs: 'vouchers.see-codes',
    summary: `Print up to ${printLimits.pdf} of a batch's unused vouchers`,
    query: printOrder,
    download: PDF,
  })
  async batch(@Acting() actor: Actor, @Param('batch') id: string, @Query() order: PrintOrder): Promise<StreamableFile> {
    return this.file(await this.printouts.ofBatch(actor, id, order, 'pdf'));
  }

  @Operation('GET /vouchers/:voucher/pdf', {
    needs: 'vouchers.see-codes',
    summary: 'Print one voucher',
    query: printOrder.omit({ from: true, to: true }),
    download: PDF,
  })
  async one(@Acting() actor: Actor, @Param('voucher') id: string, @Query() order: PrintOrder): Promise<StreamableFile> {
    return this.file(await this.printouts.ofVoucher(actor, id, order));
  }

  @Operation('POST /vouchers/:voucher/mail', {
    needs: 'vouchers.see-codes',
    summary: 'Mail a voucher to a guest',
    halfDone: 'refuse',
    body: mailOrder,
    status: 202,
  })
  send(@Acting() actor: Actor, @Param('voucher') id: string, @Body() order: MailOrder): Promise<void> {
    return this.mail.send(actor, id, order);
  }

  private async file(printout: Printout): Promise<StreamableFile> {
    const disposition = attachment(`${printout.title}.pdf`);
    return new StreamableFile(await this.printouts.asPdf(printout), { type: PDF, disposition });
  }
}

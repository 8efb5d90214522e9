import { Body, Param } from '@nestjs/common';
import { Actor } from '#libs/authority';
import { revocation, Revocations } from '#libs/vouchers';
import { Acting, Api, Operation } from './rest/index.js';
import { voucherReply, voucherShape, type VoucherReply } from './voucher-shapes.js';

@Api()
export class VouchersApi {
  constructor(private readonly revocations: Revocations) {}

  @Operation('POST /vouchers/:voucher/revoke', {
    needs: 'vouchers.manage',
    summary: 'Revoke a voucher, and take its devices offline',
    body: revocation,
    returns: voucherShape,
  })
  async revoke(
    @Acting() actor: Actor,
    @Param('voucher') id: string,
    @Body('reason') reason: string,
  ): Promise<VoucherReply> {
    return voucherReply(await this.revocations.revoke(actor, id, reason));
  }
}

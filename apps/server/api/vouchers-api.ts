import { Body, Param } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { field } from '#libs/problems';
import { Sites } from '#libs/sites';
import {
  Disclosures,
  extension,
  revocation,
  Revocations,
  VoucherCare,
  voucherChanges,
  Vouchers,
  VoucherSearch,
  type Extension,
  type VoucherChanges,
} from '#libs/vouchers';
import { Acting, Api, Operation } from './rest/index.js';
import { voucherReply, voucherShape, type VoucherReply } from './voucher-shapes.js';

const search = z.strictObject({ text: field.line(200).describe('A code, or the start of a note.') });
const usage = z.object({
  devices: z.array(z.object({ mac: z.string(), site: z.string(), since: field.time })),
  sessions: z.array(
    z.object({
      id: z.string(),
      mac: z.string(),
      site: z.string(),
      startedAt: field.time,
      endedAt: field.time.nullable(),
    }),
  ),
});
const helping = { needs: 'guests.help', returns: voucherShape } as const;

@Api()
export class VouchersApi {
  constructor(
    private readonly vouchers: Vouchers,
    private readonly finder: VoucherSearch,
    private readonly care: VoucherCare,
    private readonly revocations: Revocations,
    private readonly disclosures: Disclosures,
    private readonly sites: Sites,
  ) {}

  @Operation('POST /vouchers/search', {
    needs: 'vouchers.view',
    summary: 'Find vouchers. It is a POST so that no code stands in a URL',
    body: search,
    returns: z.object({ items: z.array(voucherShape), next: z.null() }),
  })
  async search(@Acting() actor: Actor, @Body('text') text: string): Promise<{ items: VoucherReply[]; next: null }> {
    return { items: (await this.finder.search(actor, text)).map(voucherReply), next: null };
  }

  @Operation('GET /vouchers/:voucher', { needs: 'vouchers.view', summary: 'Read a voucher', returns: voucherShape })
  async get(@Acting() actor: Actor, @Param('voucher') id: string): Promise<VoucherReply> {
    return voucherReply(await this.vouchers.get(actor, id));
  }

  @Operation('GET /vouchers/:voucher/code', {
    needs: 'vouchers.see-codes',
    summary: "Read a voucher's code, which is audited",
    returns: z.object({ code: z.string() }),
  })
  code(@Acting() actor: Actor, @Param('voucher') id: string): Promise<{ code: string }> {
    return this.disclosures.ofVoucher(actor, id, 'viewed');
  }

  @Operation('GET /vouchers/:voucher/usage', {
    needs: 'vouchers.view',
    summary: "A voucher's devices, and its latest 200 sessions",
    returns: usage,
  })
  async usage(@Acting() actor: Actor, @Param('voucher') id: string): Promise<z.input<typeof usage>> {
    const { devices, sessions } = await this.care.usage(actor, id);
    return { devices: await this.withSlugs(devices), sessions: await this.withSlugs(sessions) };
  }

  @Operation('PATCH /vouchers/:voucher', { ...helping, summary: "Change a voucher's note", body: voucherChanges })
  async update(
    @Acting() actor: Actor,
    @Param('voucher') id: string,
    @Body() body: VoucherChanges,
  ): Promise<VoucherReply> {
    return voucherReply(await this.care.update(actor, id, body));
  }

  @Operation('POST /vouchers/:voucher/extend', {
    ...helping,
    summary: 'Give a voucher more time',
    halfDone: 'refuse',
    body: extension,
  })
  async extend(@Acting() actor: Actor, @Param('voucher') id: string, @Body() body: Extension): Promise<VoucherReply> {
    return voucherReply(await this.care.extend(actor, id, body));
  }

  @Operation('DELETE /vouchers/:voucher/devices/:mac', {
    needs: 'guests.help',
    summary: 'Take a device offline, and free its place',
  })
  async freeDevice(@Acting() actor: Actor, @Param('voucher') id: string, @Param('mac') mac: string): Promise<void> {
    await this.care.freeDevice(actor, id, mac);
  }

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

  private withSlugs<T extends { siteId: string }>(items: T[]): Promise<(T & { site: string })[]> {
    return Promise.all(items.map(async (item) => ({ ...item, site: (await this.sites.byId(item.siteId)).slug })));
  }
}

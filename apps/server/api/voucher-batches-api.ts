import { Body, Param, Query, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { mapPage, type Pager } from '#libs/database';
import { field } from '#libs/problems';
import { Sites } from '#libs/sites';
import {
  batchChanges,
  Batches,
  BatchMaker,
  Disclosures,
  newBatch,
  revocation,
  type Batch,
  type BatchChanges,
  type BatchFilter,
  type NewBatch,
} from '#libs/vouchers';
import { Acting, Api, Begun, Operation, wantsCsv } from './rest/index.js';
import { batchShape, voucherReply, voucherShape, type BatchReply, type VoucherReply } from './voucher-shapes.js';

const filter = z.object({
  site: field.slug.optional().describe('Only those that are good at this site.'),
  archived: field.archived,
});
const managing = { needs: 'vouchers.manage', returns: batchShape } as const;

@Api()
export class VoucherBatchesApi {
  constructor(
    private readonly batches: Batches,
    private readonly maker: BatchMaker,
    private readonly disclosures: Disclosures,
    private readonly sites: Sites,
  ) {}

  @Operation('POST /voucher-batches', {
    ...managing,
    summary: 'Make a batch of vouchers',
    halfDone: 'resume',
    body: newBatch,
  })
  async create(@Acting() actor: Actor, @Body() body: NewBatch, @Begun() id?: string): Promise<BatchReply> {
    return this.reply(await (id ? this.maker.finish(actor, id) : this.maker.create(actor, body)));
  }

  @Operation('GET /voucher-batches', {
    needs: 'vouchers.view',
    summary: 'List batches',
    query: filter,
    lists: batchShape,
  })
  list(@Acting() actor: Actor, @Query() query: BatchFilter): Pager<BatchReply> {
    return async (page) => mapPage(await this.batches.list(actor, query, page), (batch) => this.reply(batch));
  }

  @Operation('GET /voucher-batches/:batch', { needs: 'vouchers.view', summary: 'Read a batch', returns: batchShape })
  async get(@Acting() actor: Actor, @Param('batch') id: string): Promise<BatchReply> {
    return this.reply(await this.batches.get(actor, id));
  }

  @Operation('GET /voucher-batches/:batch/vouchers', {
    needs: 'vouchers.view',
    summary: "List a batch's vouchers with their codes, which is audited",
    lists: voucherShape,
  })
  vouchers(@Acting() actor: Actor, @Param('batch') id: string, @Req() request: FastifyRequest): Pager<VoucherReply> {
    const pager = this.disclosures.ofBatch(actor, id, wantsCsv(request) ? 'exported' : 'viewed');
    return async (page) => mapPage(await pager(page), voucherReply);
  }

  @Operation('PATCH /voucher-batches/:batch', {
    ...managing,
    summary: "Change a batch's name, or the dates of its unused vouchers",
    body: batchChanges,
  })
  async update(@Acting() actor: Actor, @Param('batch') id: string, @Body() body: BatchChanges): Promise<BatchReply> {
    return this.reply(await this.batches.update(actor, id, body));
  }

  @Operation('POST /voucher-batches/:batch/revoke', {
    ...managing,
    summary: 'Revoke every voucher of a batch, and take its guests offline',
    body: revocation,
  })
  async revoke(
    @Acting() actor: Actor,
    @Param('batch') id: string,
    @Body('reason') reason: string,
  ): Promise<BatchReply> {
    return this.reply(await this.batches.revoke(actor, id, reason));
  }

  @Operation('POST /voucher-batches/:batch/archive', {
    ...managing,
    summary: 'Hide a batch, whose vouchers still work',
  })
  async archive(@Acting() actor: Actor, @Param('batch') id: string): Promise<BatchReply> {
    return this.reply(await this.batches.setArchived(actor, id, true));
  }

  @Operation('POST /voucher-batches/:batch/restore', { ...managing, summary: 'List an archived batch again' })
  async restore(@Acting() actor: Actor, @Param('batch') id: string): Promise<BatchReply> {
    return this.reply(await this.batches.setArchived(actor, id, false));
  }

  private async reply(batch: Batch): Promise<BatchReply> {
    const { slug, durationMinutes, devices } = batch.plan;
    return { ...batch, plan: slug, durationMinutes, devices, sites: await this.sites.slugsOf(batch.siteIds) };
  }
}

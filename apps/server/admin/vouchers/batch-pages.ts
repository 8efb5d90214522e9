import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { Printouts } from '#libs/printing';
import { field } from '#libs/problems';
import { Sites } from '#libs/sites';
import { Batches, Disclosures, redeemByOf, revocation } from '#libs/vouchers';
import {
  Acting,
  AdminController,
  csvDownload,
  entered,
  Filter,
  Form,
  Needs,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { BatchDays } from './batch-days.js';
import { BatchScreen } from './batch-screen.js';
import { printed, printForm } from './printing.js';

const showing = z.object({ codes: entered.checkbox });
const editForm = z.object({
  name: field.line(100),
  validFrom: field.day.optional(),
  redeemBy: field.day.optional(),
});
const pathOf = (id: string): string => `/admin/batches/${id}`;
const time = (at: number | null | undefined): string => (at ? new Date(at).toISOString() : '');

@AdminController('batches/:batch')
export class BatchPages {
  constructor(
    private readonly screen: BatchScreen,
    private readonly batches: Batches,
    private readonly disclosures: Disclosures,
    private readonly printouts: Printouts,
    private readonly sites: Sites,
  ) {}

  @Get()
  @Needs('vouchers.view')
  show(
    @Acting() actor: Actor,
    @Param('batch') id: string,
    @Filter(showing) { codes }: z.output<typeof showing>,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    return this.screen.show(actor, id, paging, codes);
  }

  @Get('export')
  @Needs('vouchers.view')
  async export(@Acting() actor: Actor, @Param('batch') id: string): Promise<Reply> {
    const { name, plan, validFrom } = await this.batches.get(actor, id);
    return csvDownload(`${name}.csv`, this.disclosures.ofBatch(actor, id, 'exported'), {
      Number: ({ number }) => number,
      ...(actor.may('vouchers.see-codes') && { Code: ({ code }) => code }),
      Status: ({ status }) => status,
      Plan: () => plan.name,
      'Valid from': () => time(validFrom),
      'Redeem by': (voucher) => time(redeemByOf(voucher)),
      Started: ({ pass }) => time(pass?.startedAt),
      Ends: ({ pass }) => time(pass?.endsAt),
      Note: ({ note }) => note,
    });
  }

  @Post('print')
  @Needs('vouchers.see-codes')
  print(@Acting() actor: Actor, @Param('batch') id: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      printForm,
      async ({ medium, ...order }) =>
        printed(this.printouts, await this.printouts.ofBatch(actor, id, order, medium), medium, pathOf(id)),
      () => this.screen.show(actor, id),
    );
  }

  @Post('edit')
  @Needs('vouchers.manage')
  edit(@Acting() actor: Actor, @Param('batch') id: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      editForm,
      async ({ name, validFrom, redeemBy }) => {
        const batch = await this.batches.get(actor, id);
        const days = await BatchDays.of(this.sites, batch.siteIds);
        // A day left as it was keeps the exact time that the REST API may have given it.
        const dates = batch.format !== 'word' && {
          ...(validFrom !== days.dayOf(batch.validFrom) && { validFrom: days.startOf(validFrom) }),
          ...(redeemBy !== days.dayOf(batch.redeemBy) && { redeemBy: days.endOf(redeemBy) }),
        };
        await this.batches.update(actor, id, { name, ...dates });
        return redirect(pathOf(id), 'The batch is saved.');
      },
      () => this.screen.show(actor, id),
    );
  }

  @Post('revoke')
  @Needs('vouchers.manage')
  revoke(@Acting() actor: Actor, @Param('batch') id: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      revocation.strip(),
      async ({ reason }) => {
        await this.batches.revoke(actor, id, reason);
        return redirect(pathOf(id), 'The batch is revoked, and its guests are being taken offline.');
      },
      () => this.screen.show(actor, id),
    );
  }

  @Post('archive')
  @Needs('vouchers.manage')
  async archive(@Acting() actor: Actor, @Param('batch') id: string): Promise<Reply> {
    await this.batches.setArchived(actor, id, true);
    return redirect(pathOf(id), 'The batch is archived. That only hides it from the list.');
  }

  @Post('restore')
  @Needs('vouchers.manage')
  async restore(@Acting() actor: Actor, @Param('batch') id: string): Promise<Reply> {
    await this.batches.setArchived(actor, id, false);
    return redirect(pathOf(id), 'The batch is back in the list.');
  }
}

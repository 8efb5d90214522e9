import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { mailOrder, Printouts, VoucherMail } from '#libs/printing';
import { field, Invalid } from '#libs/problems';
import { Sites } from '#libs/sites';
import { MAX_EXTENSION_MINUTES, revocation, Revocations, VoucherCare, Vouchers } from '#libs/vouchers';
import { Acting, AdminController, entered, Filter, Form, Needs, Posted, redirect, type Reply } from '../shell/index.js';
import { BatchDays } from './batch-days.js';
import { printed, printForm } from './printing.js';
import { VoucherStory } from './voucher-story.js';

const showing = z.object({ code: entered.checkbox });
const noteForm = z.object({ note: entered.orNull(field.line(200)) });
const deviceForm = z.object({ mac: field.line(40) });
const extendForm = z.object({
  amount: entered.number(z.int().min(1)).optional(),
  /** In minutes. */
  unit: entered.number(z.int().min(1)).default(1),
  redeemBy: field.day.optional(),
});

@AdminController('vouchers/:voucher')
export class VoucherPages {
  constructor(
    private readonly story: VoucherStory,
    private readonly vouchers: Vouchers,
    private readonly care: VoucherCare,
    private readonly revocations: Revocations,
    private readonly printouts: Printouts,
    private readonly mail: VoucherMail,
    private readonly sites: Sites,
  ) {}

  @Get()
  @Needs('vouchers.view')
  show(
    @Acting() actor: Actor,
    @Param('voucher') id: string,
    @Filter(showing) asked: z.output<typeof showing>,
  ): Promise<Reply> {
    return this.story.show(actor, id, asked.code);
  }

  @Post('print')
  @Needs('vouchers.see-codes')
  print(@Acting() actor: Actor, @Param('voucher') id: string, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      printForm,
      async ({ medium, ...order }) =>
        printed(this.printouts, await this.printouts.ofVoucher(actor, id, order), medium, `/admin/vouchers/${id}`),
      () => this.story.show(actor, id),
    );
  }

  @Post('mail')
  @Needs('vouchers.see-codes')
  send(@Acting() actor: Actor, @Param('voucher') id: string, @Posted() form: Form): Promise<Reply> {
    return this.act(actor, id, form, mailOrder.strip(), 'The mail is on its way.', (order) =>
      this.mail.send(actor, id, order),
    );
  }

  @Post('note')
  @Needs('guests.help')
  note(@Acting() actor: Actor, @Param('voucher') id: string, @Posted() form: Form): Promise<Reply> {
    return this.act(actor, id, form, noteForm, 'The note is saved.', (input) => this.care.update(actor, id, input));
  }

  @Post('extend')
  @Needs('guests.help')
  extend(@Acting() actor: Actor, @Param('voucher') id: string, @Posted() form: Form): Promise<Reply> {
    return this.act(actor, id, form, extendForm, 'The voucher is extended.', async ({ amount, unit, redeemBy }) => {
      const { batch, soldSiteId } = await this.vouchers.get(actor, id);
      const minutes = amount && amount * unit;
      if (!minutes && !redeemBy) throw new Invalid({ amount: 'Say how much time to add.' });
      if ((minutes ?? 0) > MAX_EXTENSION_MINUTES) throw new Invalid({ amount: 'Add at most a year.' });
      const days = await BatchDays.of(this.sites, soldSiteId === null ? batch.siteIds : [soldSiteId]);
      return this.care.extend(actor, id, { minutes, redeemBy: days.endOf(redeemBy) ?? undefined });
    });
  }

  @Post('free-device')
  @Needs('guests.help')
  freeDevice(@Acting() actor: Actor, @Param('voucher') id: string, @Posted() form: Form): Promise<Reply> {
    return this.act(actor, id, form, deviceForm, 'Its place is free for another device.', ({ mac }) =>
      this.care.freeDevice(actor, id, mac),
    );
  }

  @Post('revoke')
  @Needs('vouchers.manage')
  revoke(@Acting() actor: Actor, @Param('voucher') id: string, @Posted() form: Form): Promise<Reply> {
    return this.act(actor, id, form, revocation.strip(), 'The voucher is revoked.', ({ reason }) =>
      this.revocations.revoke(actor, id, reason),
    );
  }

  private act<S extends z.ZodType>(
    actor: Actor,
    id: string,
    form: Form,
    schema: S,
    notice: string,
    change: (input: z.output<S>) => Promise<unknown>,
  ): Promise<Reply> {
    return form.submit(
      schema,
      (input) => change(input).then(() => redirect(`/admin/vouchers/${id}`, notice)),
      () => this.story.show(actor, id),
    );
  }
}

import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { receiptFields, Receipts } from '#libs/sales';
import { Sites } from '#libs/sites';
import { Acting, AdminController, entered, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';

const detailsForm = z.object({
  taxPercent: entered.number(receiptFields.taxPercent),
  taxName: entered.orNull(receiptFields.taxName),
  company: entered.orNull(receiptFields.company),
  address: entered.orNull(receiptFields.address),
  taxNumber: entered.orNull(receiptFields.taxNumber),
  footer: entered.orNull(receiptFields.footer),
  paper: receiptFields.paper,
});

@AdminController('sites/:site/receipts')
export class ReceiptSettingsPages {
  constructor(
    private readonly receipts: Receipts,
    private readonly sites: Sites,
  ) {}

  @Get()
  @Needs('sites.manage')
  async show(@Acting() actor: Actor, @Param('site') slug: string): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    const values = await this.receipts.details(actor, slug);
    return page('admin/sales/receipt-settings', { title: `Receipts of ${site.name}`, site, values });
  }

  @Post()
  @Needs('sites.manage')
  async save(@Acting() actor: Actor, @Param('site') slug: string, @Posted() form: Form): Promise<Reply> {
    const site = await this.sites.get(actor, slug, 'sites.manage');
    return form.submit(
      detailsForm,
      async (details) => {
        await this.receipts.changeDetails(actor, slug, details);
        return redirect(`/admin/sites/${site.slug}/receipts`, 'Saved. Earlier receipts stay as they were.');
      },
      () => this.show(actor, slug),
    );
  }
}

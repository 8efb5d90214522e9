import { Get, Param } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { Language, languageCode, languageCodes } from '#libs/languages';
import { Slips } from '#libs/printing';
import { receiptFields, Receipts, receiptText, Sales } from '#libs/sales';
import { Sites } from '#libs/sites';
import { Acting, AdminController, Filter, Needs, page, type Reply } from '../shell/index.js';

const choices = z.object({ lang: languageCode.optional(), paper: receiptFields.paper.optional() });

@AdminController('sales')
export class SlipPages {
  constructor(
    private readonly receipts: Receipts,
    private readonly sales: Sales,
    private readonly slips: Slips,
    private readonly sites: Sites,
  ) {}

  /** The receipt, after a slip for each voucher that still works if the person may see codes. */
  @Get(':sale/slip')
  @Needs('sales.view')
  async slip(
    @Acting() actor: Actor,
    @Param('sale') id: string,
    @Filter(choices) asked: z.output<typeof choices>,
  ): Promise<Reply> {
    const sale = await this.receipts.get(actor, id);
    const site = await this.sites.byId(sale.siteId);
    const language = Language.of(asked.lang ?? site.language);
    const original = sale.reverses ? await this.receipts.get(actor, sale.reverses) : undefined;
    const vouchers = actor.may('vouchers.see-codes') ? await this.sales.codesOf(actor, sale, 'printed') : [];
    const usable = vouchers.filter(({ status }) => status === 'unused' || status === 'active');
    return page('admin/sales/slip', {
      title: sale.receiptNumber,
      sale,
      site,
      slips: await this.slips.of(site, usable, language.code),
      receipt: { ...receiptText(sale, site, language, original), lang: language.code, direction: language.direction },
      languages: languageCodes.map((value) => ({ value, label: Language.of(value).name })),
      values: { lang: language.code, paper: asked.paper ?? (await this.receipts.details(actor, site.slug)).paper },
    });
  }
}

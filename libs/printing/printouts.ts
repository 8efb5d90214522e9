import type { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { isGoodAt } from '#libs/access';
import type { Actor, SiteScope } from '#libs/authority';
import { Looks, Pictures } from '#libs/brands';
import { Language, languageCode } from '#libs/languages';
import { field, Invalid } from '#libs/problems';
import { giveWay } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { Batches, Disclosures, Vouchers } from '#libs/vouchers';
import { PdfPress } from './pdf-press.js';
import { papers, type Paper, type Slip, type Wording } from './slip.js';
import { Slips, type Printable } from './slips.js';

/** The most vouchers in one printout. A larger batch is printed in parts. */
export const printLimits = { browser: 200, pdf: 5000 };
const WORDINGS_PER_TURN = 100;

const voucherNumber = z.coerce.number('This must be a number.').int().min(1).max(1e6);
export const printOrder = z.object({
  site: field.slug.optional().describe('Whose look and login page. Needed unless the vouchers are good at one only.'),
  paper: z.enum(papers).default('a4'),
  language: languageCode.optional().describe("By default the site's."),
  from: voucherNumber.default(1).describe('The number of the first voucher.'),
  to: voucherNumber.optional(),
});
export type PrintOrder = z.output<typeof printOrder>;

/** Vouchers whose printing has been allowed and audited. */
export interface Printout {
  title: string;
  site: Site;
  paper: Paper;
  language: Language;
  vouchers: Printable[];
}

@Injectable()
export class Printouts {
  constructor(
    private readonly batches: Batches,
    private readonly vouchers: Vouchers,
    private readonly disclosures: Disclosures,
    private readonly sites: Sites,
    private readonly looks: Looks,
    private readonly pictures: Pictures,
    private readonly slips: Slips,
    private readonly press: PdfPress,
  ) {}

  async ofBatch(actor: Actor, id: string, order: PrintOrder, medium: keyof typeof printLimits): Promise<Printout> {
    const batch = await this.batches.get(actor, id, 'vouchers.see-codes');
    const setting = await this.setting(actor, batch.siteIds, order);
    const [from, to, limit] = [order.from, Math.min(order.to ?? Infinity, batch.count), printLimits[medium]];
    if (from > batch.count) throw new Invalid({ from: `The batch ends at number ${batch.count}.` });
    if (to < from) throw new Invalid({ to: 'This must not be before the first number.' });
    if (to - from >= limit) {
      const where = medium === 'pdf' ? 'in one PDF' : 'from the browser (a PDF holds more)';
      throw new Invalid({
        to: `At most ${limit} can be printed ${where}. Try numbers ${from} to ${from + limit - 1}.`,
      });
    }
    return { ...setting, title: batch.name, vouchers: await this.disclosures.toPrint(actor, id, { from, to }) };
  }

  async ofVoucher(actor: Actor, id: string, order: Omit<PrintOrder, 'from' | 'to'>): Promise<Printout> {
    const { batch, soldSiteId } = await this.vouchers.getOwn(actor, id, 'vouchers.see-codes');
    const setting = await this.setting(actor, batch.siteIds, { ...order, site: order.site ?? soldSiteId ?? undefined });
    return { ...setting, title: batch.name, vouchers: [await this.disclosures.ofVoucher(actor, id, 'printed')] };
  }

  /** The sites in whose name the actor could hand such vouchers out. */
  async sitesFor(actor: Actor, siteIds: SiteScope): Promise<Site[]> {
    return (await this.sites.heldBy(actor)).filter(({ id }) => isGoodAt({ siteIds }, id));
  }

  async siteFor(actor: Actor, siteIds: SiteScope, wanted?: string | null): Promise<Site> {
    const sites = await this.sitesFor(actor, siteIds);
    const [site, another] = sites.filter(({ id, slug }) => !wanted || wanted === slug || wanted === id);
    if (site && !another) return site;
    throw new Invalid({ site: 'Choose one of your sites at which the code is good.' });
  }

  asSlips({ site, vouchers, language }: Printout): Promise<Slip[]> {
    return this.slips.of(site, vouchers, language.code);
  }

  async asPdf({ title, site, paper, language, vouchers }: Printout): Promise<Readable> {
    const { colour, logoId } = await this.looks.of(site);
    const logo = await this.pictures.find(logoId);
    const wordings: Wording[] = [];
    for (const voucher of vouchers) {
      if (wordings.push(this.slips.wording(site, voucher, language)) % WORDINGS_PER_TURN === 0) await giveWay();
    }
    const { code: lang, direction } = language;
    return this.press.print({ title, paper, lang, direction, colour, logo, wordings });
  }

  private async setting(
    actor: Actor,
    siteIds: SiteScope,
    order: Omit<PrintOrder, 'from' | 'to'>,
  ): Promise<Pick<Printout, 'site' | 'paper' | 'language'>> {
    const site = await this.siteFor(actor, siteIds, order.site);
    return { site, paper: order.paper, language: Language.of(order.language ?? site.language) };
  }
}

import { Injectable } from '@nestjs/common';
import type { z } from 'zod';
import { Audit } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database } from '#libs/database';
import { Language } from '#libs/languages';
import { Mail, type Letter } from '#libs/mail';
import { Conflict, field, Problem } from '#libs/problems';
import { HOUR } from '#libs/runtime';
import { Throttle, type Limit } from '#libs/throttle';
import { holderOf, isWaitingForSale, Vouchers } from '#libs/vouchers';
import { printOrder, Printouts } from './printouts.js';
import type { Wording } from './slip.js';
import { Slips } from './slips.js';

const perAddress: Limit = { name: 'voucher-mail', strikes: 20, windowMs: HOUR };

export const mailOrder = printOrder.pick({ site: true, language: true }).extend({ email: field.email }).strict();
export type MailOrder = z.output<typeof mailOrder>;

function letterOf({ hotel, plan, terms, code, link, dates }: Wording, language: Language): Letter {
  return {
    subject: language.say('voucher.mail.subject', { hotel }),
    paragraphs: [[plan, terms].filter(Boolean).join(' · '), language.say('voucher.mail.how')],
    code,
    button: { label: language.say('voucher.mail.button'), url: link },
    notes: dates,
  };
}

/** A slip, by mail. */
@Injectable()
export class VoucherMail {
  constructor(
    private readonly db: Database,
    private readonly vouchers: Vouchers,
    private readonly printouts: Printouts,
    private readonly slips: Slips,
    private readonly mail: Mail,
    private readonly throttle: Throttle,
    private readonly audit: Audit,
  ) {}

  async send(actor: Actor, id: string, order: MailOrder): Promise<void> {
    const voucher = await this.vouchers.getOwn(actor, id, 'vouchers.see-codes');
    if (voucher.status === 'expired' || voucher.status === 'revoked')
      throw new Conflict(`This voucher is ${voucher.status}, so its code would not work.`);
    if (isWaitingForSale(voucher)) throw new Conflict('This voucher works only once it is sold. Sell it first.');
    const site = await this.printouts.siteFor(actor, voucher.batch.siteIds, order.site ?? voucher.soldSiteId);
    const language = Language.of(order.language ?? site.language);
    const data = letterOf(this.slips.wording(site, this.vouchers.issued(voucher), language), language);

    await this.db.write(async (tx) => {
      if (!(await this.throttle.take(tx, [[perAddress, order.email]])))
        throw new Problem(429, 'throttled', `This address has had ${perAddress.strikes} vouchers within the hour.`);
      await this.mail.send(tx, { to: order.email, site, language, data });
      await this.audit.record(tx, actor, {
        action: 'voucher.mailed',
        siteId: site.id,
        subject: holderOf(id),
        personal: { email: order.email },
      });
    });
  }
}

import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { sql, startsWith } from '#libs/database';
import type { VoucherRecord } from './standing.js';
import { noteKeyOf } from './voucher.js';
import { concerns, Vouchers } from './vouchers.js';

const MAX_FOUND = 50;

@Injectable()
export class VoucherSearch {
  constructor(private readonly vouchers: Vouchers) {}

  /** The voucher with this code, then those whose note starts with the text. */
  async search(actor: Actor, text: string): Promise<VoucherRecord[]> {
    const soldHere = actor.scope('vouchers.view', 'sold_site_id');
    // To one who may not see codes, a match would confirm a guess at one.
    const byCode = actor.may('vouchers.see-codes') ? await this.vouchers.findByCode(text) : undefined;
    const key = noteKeyOf(text);
    const noted = sql`note_key is not null and ${startsWith('note_key', key)}`;
    const byNote = await Promise.all(
      (key === '' ? [] : [sql`sold_site_id is not null and ${soldHere}`, sql`sold_site_id is null`]).map((where) =>
        this.vouchers.where(sql`${noted} and ${where} order by note_key limit ${MAX_FOUND}`),
      ),
    );
    const others = byNote.flat().filter(({ id }) => id !== byCode?.id);
    return [...(byCode ? [byCode] : []), ...others.sort((a, b) => (a.id < b.id ? 1 : -1))]
      .filter((voucher) => concerns(actor, voucher))
      .slice(0, MAX_FOUND);
  }

  async ofSale(actor: Actor, saleId: string): Promise<VoucherRecord[]> {
    actor.require('vouchers.view');
    const vouchers = await this.vouchers.where(sql`sale_id = ${saleId} order by batch_id, number`);
    return vouchers.filter((voucher) => concerns(actor, voucher));
  }
}

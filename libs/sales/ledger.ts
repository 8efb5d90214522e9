import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database, sql, type Reader, type Transaction } from '#libs/database';
import { includedTax } from '#libs/money';
import { termsOf } from '#libs/plans';
import { Preferences } from '#libs/preferences';
import { Clock, newId } from '#libs/runtime';
import { dayAt, type Site } from '#libs/sites';
import { issuerAt, receiptDetails, taxBasisPoints } from './receipt-details.js';
import { receiptNumber, Sale, type SaleDraft } from './sale.js';
import { addToTakings } from './takings.js';

const actions = { sale: 'sale.created', refund: 'sale.refunded', void: 'sale.voided' };

type Entry = Omit<Sale, 'id' | 'siteId' | 'counter' | 'receiptNumber' | 'at' | 'day' | 'seller' | 'shiftId'>;

/** The book of sales, to which entries are only ever added. Its callers have checked the actor's rights. */
@Injectable()
export class Ledger {
  constructor(
    private readonly db: Database,
    private readonly preferences: Preferences,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async find(id: string, reader: Reader = this.db.read): Promise<Sale | undefined> {
    return (await reader.select(Sale, sql`select * from sales where id = ${id}`))[0];
  }

  async byKey(key: string, reader: Reader = this.db.read): Promise<Sale | undefined> {
    return (await reader.select(Sale, sql`select * from sales where request_key = ${key}`))[0];
  }

  reversalsOf(sale: Sale, reader: Reader = this.db.read): Promise<Sale[]> {
    return reader.select(Sale, sql`select * from sales where reverses = ${sale.id} order by counter`);
  }

  /** A site's entries and the opening and closing of its shifts happen one at a time, on all nodes. */
  lock(tx: Transaction, siteId: string): Promise<void> {
    return tx.lock(`ledger:${siteId}`);
  }

  /** Enters a sale, or gives the one that was entered under the same key. */
  async record(tx: Transaction, seller: Actor, draft: SaleDraft): Promise<Sale> {
    const { site, quantity, unitPrice } = draft;
    await this.lock(tx, site.id);
    const earlier = await this.byKey(draft.key, tx);
    if (earlier) return earlier;

    const issuer = issuerAt(site, await this.preferences.read(tx, receiptDetails, site.id));
    return this.append(tx, seller, site, {
      kind: 'sale',
      reverses: null,
      plan: termsOf(draft.plan),
      quantity,
      unitPrice,
      total: quantity * unitPrice,
      tax: includedTax(quantity * unitPrice, taxBasisPoints(issuer)),
      currency: draft.currency ?? site.currency,
      issuer,
      tender: draft.tender,
      reference: draft.reference ?? null,
      holder: draft.holder ?? null,
      reason: draft.reason ?? null,
      room: draft.room ?? null,
      note: draft.note ?? null,
      requestKey: draft.key,
    });
  }

  /** Under the site's lock. The counter comes from the entries themselves, so a rolled-back entry leaves no gap. */
  async append(tx: Transaction, seller: Actor, site: Site, entry: Entry): Promise<Sale> {
    const place = await tx.one<{ counter: number | null; shiftId: string | null }>(sql`
      select (select max(counter) from sales where site_id = ${site.id}) as counter,
        (select id from shifts where site_id = ${site.id} and closed_at is null) as shift_id`);
    const counter = (place?.counter ?? 0) + 1;
    const at = this.clock.now();
    const sale: Sale = {
      ...entry,
      id: newId(),
      siteId: site.id,
      counter,
      receiptNumber: receiptNumber(site, counter),
      at,
      day: dayAt(site, at),
      seller: seller.label,
      shiftId: place?.shiftId ?? null,
    };
    await tx.insert(Sale, sale);
    await addToTakings(tx, site, sale);

    const { id, kind, reverses, plan, quantity, total, tax, currency, tender, reason } = sale;
    await this.audit.record(tx, seller, {
      action: actions[kind],
      siteId: site.id,
      subject: `sale:${reverses ?? id}`,
      details: {
        id,
        receiptNumber: sale.receiptNumber,
        plan: plan.slug,
        quantity,
        total,
        tax,
        currency,
        tender,
      },
      personal: reason === null ? undefined : { reason },
    });
    return sale;
  }
}

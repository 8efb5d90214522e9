import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database, type Transaction } from '#libs/database';
import { Plans, type PlanTerms } from '#libs/plans';
import { Invalid } from '#libs/problems';
import { newId } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { priceAt, Sites, type Site } from '#libs/sites';
import { VoucherSales, type IssuedVoucher, type Purpose, type Status } from '#libs/vouchers';
import { Ledger } from './ledger.js';
import type { NewSale } from './sale-input.js';
import type { Sale, SaleDraft } from './sale.js';
import { Tenders, type CompleteSale } from './tenders.js';

export type SoldVoucher = IssuedVoucher & { status: Status };

/** Sells vouchers: new ones, good at the site that sells them, or pre-printed stock. */
@Injectable()
export class Sales {
  constructor(
    private readonly db: Database,
    private readonly ledger: Ledger,
    private readonly tenders: Tenders,
    private readonly vouchers: VoucherSales,
    private readonly sites: Sites,
    private readonly plans: Plans,
    private readonly keyring: Keyring,
    private readonly audit: Audit,
  ) {}

  /** The same input under the same key makes one sale, however often and on whichever node it arrives. */
  async sell(actor: Actor, input: NewSale, requestKey = newId()): Promise<Sale & { vouchers: SoldVoucher[] }> {
    const site = await this.sites.named(input.site);
    actor.requireAt('sales.make', site.id);
    const key = this.keyring.digest('sale', JSON.stringify([requestKey, input]));
    const sale =
      (await this.ledger.byKey(key)) ??
      (await this.make(actor, site, input, key).catch(async (error: unknown) => {
        // The first of two clicks may have sold the pre-printed voucher since the look above.
        const twin = error instanceof Invalid && error.fields.code ? await this.ledger.byKey(key) : undefined;
        if (!twin) throw error;
        return twin;
      }));
    return { ...sale, vouchers: await this.vouchers.ofSale(sale.id) };
  }

  /** Enters a sale with its vouchers, for a caller that has the money. `stockCode` names a pre-printed one. */
  async record(tx: Transaction, seller: Actor, draft: SaleDraft, stockCode?: string): Promise<Sale> {
    const { site, plan, quantity, note } = draft;
    await this.ledger.lock(tx, site.id);
    const earlier = await this.ledger.byKey(draft.key, tx);
    if (earlier) return earlier;
    const sale = await this.ledger.record(tx, seller, draft);
    const selling = { saleId: sale.id, siteId: site.id, note };
    if (stockCode) await this.vouchers.sellStock(tx, stockCode, selling);
    else await this.vouchers.issue(tx, { ...selling, plan, siteIds: [site.id], count: quantity });
    return sale;
  }

  async vouchersOf(actor: Actor, sale: Sale): Promise<{ id: string; number: number; status: Status }[]> {
    actor.requireAt('sales.view', sale.siteId);
    return (await this.vouchers.ofSale(sale.id)).map(({ id, status }, index) => ({ id, number: index + 1, status }));
  }

  /** The audit entry is committed before any code leaves. */
  async codesOf(actor: Actor, sale: Sale, purpose: Purpose): Promise<SoldVoucher[]> {
    actor.requireAt('vouchers.see-codes', sale.siteId);
    const vouchers = await this.vouchers.ofSale(sale.id);
    const happening = { action: `voucher.codes-${purpose}`, siteId: sale.siteId, subject: `sale:${sale.id}` };
    if (vouchers.length > 0) await this.db.write((tx) => this.audit.record(tx, actor, happening));
    return vouchers;
  }

  private async make(actor: Actor, site: Site, input: NewSale, key: string): Promise<Sale> {
    const { quantity, tender, room, note } = input;
    if (site.archivedAt !== null) throw new Invalid({ site: `${site.name} is archived.` });
    const offered = await this.tenders.offeredAt(site);
    if (!offered.includes(tender))
      throw new Invalid({ tender: `At ${site.name} this must be one of: ${offered.join(', ')}.` });

    const plan = await this.planFor(site, input);
    const unitPrice = tender === 'complimentary' ? 0 : await this.priceOf(plan, site);
    const reason = tender === 'complimentary' ? input.reason : undefined;
    const draft = { site, plan, quantity, unitPrice, tender, key, reason, room, note };
    const complete: CompleteSale = (tx, reference) => this.record(tx, actor, { ...draft, reference }, input.code);
    return this.tenders.of(tender).collect?.(actor, draft, complete) ?? this.db.write((tx) => complete(tx));
  }

  private async planFor(site: Site, { plan: slug = '', code }: NewSale): Promise<PlanTerms> {
    if (!code) return this.plans.named(slug);
    const { plan } = await this.vouchers.findStock(code, site.id);
    if (slug && slug !== plan.slug) throw new Invalid({ plan: `This voucher is for the plan ${plan.slug}.` });
    return plan;
  }

  private async priceOf({ slug, name }: PlanTerms, site: Site): Promise<number> {
    const plan = await this.plans.find(slug);
    const price = plan && priceAt(site, plan);
    if (!price)
      throw new Invalid({ plan: `${name} has no price in ${site.currency}, so it can only be complimentary.` });
    return price.amount;
  }
}

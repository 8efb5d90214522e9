import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Database, type Transaction } from '#libs/database';
import { Language } from '#libs/languages';
import { Mail } from '#libs/mail';
import { field, found } from '#libs/problems';
import { Clock } from '#libs/runtime';
import { Ledger, Refunds, Sales, type Reversal } from '#libs/sales';
import { Sites, type Site } from '#libs/sites';
import { VoucherSales } from '#libs/vouchers';
import { OrderLinks } from './order-links.js';
import { awaitsPayment, CHECKOUT_LASTS_MS, Order } from './order.js';
import { readPayment, type Payment } from './payment.js';
import { purchaseLetter } from './purchase-letter.js';
import { StripeAccounts } from './stripe-accounts.js';

const shop = Actor.system('shop');
const stripe = Actor.system('stripe');
const AT_STRIPE: Reversal = { kind: 'refund', reason: 'Refunded at Stripe' };
const MISMATCH = 'Stripe took another amount or currency than the price. No voucher was given: refund it at Stripe.';

/**
 * Brings an order into line with what Stripe says now. The webhook, the return page and the job all call this and
 * carry no facts of their own, so their order, repetition or absence changes nothing.
 */
@Injectable()
export class Fulfilment {
  constructor(
    private readonly db: Database,
    private readonly accounts: StripeAccounts,
    private readonly sales: Sales,
    private readonly ledger: Ledger,
    private readonly refunds: Refunds,
    private readonly vouchers: VoucherSales,
    private readonly sites: Sites,
    private readonly links: OrderLinks,
    private readonly mail: Mail,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async settle(known: Order): Promise<{ order: Order; payment: Payment }> {
    const site = await this.sites.byId(known.siteId);
    const payment = await this.paymentOf(known);
    if (payment.status === 'open' && known.problem === null) return { order: known, payment };

    const order = await this.db.write(async (tx) => {
      await tx.lock(`order:${known.id}`);
      const stored = found(await tx.findOneBy(Order, { id: known.id }), 'order');
      const changes = await this.follow(tx, stored, site, payment);
      const next = { ...stored, ...changes };
      if (!awaitsPayment(next) && !next.refundWanted) changes.checkAt = null;
      await tx.update(Order, { id: known.id }, changes);
      return { ...stored, ...changes };
    });
    return { order, payment };
  }

  private async paymentOf(order: Order): Promise<Payment> {
    const { checkoutId, keysOf, createdAt } = order;
    if (checkoutId) return this.accounts.call(keysOf, (client) => readPayment(client, order, checkoutId));
    // A guest is given the address for paying only after its id is stored, so nobody can have paid.
    return { status: this.clock.now() < createdAt + CHECKOUT_LASTS_MS ? 'open' : 'expired', id: null, refunded: 0 };
  }

  /** Two calls may read Stripe in one order and commit in the other, so nothing here ever goes backwards. */
  private async follow(tx: Transaction, order: Order, site: Site, payment: Payment): Promise<Partial<Order>> {
    const { status, id: paymentId } = payment;
    if (status === 'paid') {
      const saleId = order.saleId ?? (await this.sell(tx, order, site, payment));
      if (payment.refunded > 0) await this.takeBack(tx, order, saleId, payment.refunded);
      const refundWanted = payment.refunded < order.amount ? order.refundWanted : null;
      // A problem noted after the sale, such as a refund that bounced, is for staff and stays.
      const problem = order.saleId && !order.refundWanted ? order.problem : null;
      return { status, paymentId, saleId, refundWanted, problem };
    }
    if (!awaitsPayment(order)) return {};
    if (status === 'mismatched') {
      const about = { siteId: site.id, subject: `order:${order.id}`, details: { paymentId } };
      await this.audit.record(tx, shop, { action: 'order.mismatched', outcome: 'failure', ...about });
      return { status, paymentId, problem: MISMATCH };
    }
    return { ...(status !== 'open' && { status, paymentId }), ...(order.checkoutId && { problem: null }) };
  }

  private async sell(tx: Transaction, order: Order, site: Site, payment: Payment): Promise<string> {
    const sale = await this.sales.record(tx, shop, {
      site,
      plan: order.plan,
      quantity: 1,
      unitPrice: order.amount,
      currency: order.currency,
      tender: 'online',
      key: `order:${order.id}`,
      reference: payment.id ?? undefined,
    });
    const [voucher] = await this.vouchers.ofSale(sale.id, tx);
    const to = field.email.safeParse(payment.email).data;
    if (voucher && to && this.mail.isAvailable && payment.refunded === 0) {
      const language = Language.of(order.language);
      const letter = purchaseLetter(sale, voucher.code, this.links.to(site, order), site, language);
      await this.mail.send(tx, { to, site, language, data: letter });
    }
    return sale.id;
  }

  private async takeBack(tx: Transaction, order: Order, saleId: string, inAll: number): Promise<void> {
    const sale = found(await this.ledger.find(saleId, tx), 'sale');
    const wanted = inAll >= order.amount ? order.refundWanted : null;
    await this.refunds.record(
      tx,
      wanted ? new Actor(wanted.by) : stripe,
      sale,
      wanted ?? AT_STRIPE,
      Math.min(inAll, sale.total),
    );
  }
}

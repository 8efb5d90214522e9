import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { Database } from '#libs/database';
import { found, Unavailable } from '#libs/problems';
import { Clock, MINUTE } from '#libs/runtime';
import { Tenders, type Reversal, type Sale } from '#libs/sales';
import { Fulfilment } from './fulfilment.js';
import { Order } from './order.js';
import { StripeAccounts, StripeRefused } from './stripe-accounts.js';

/** The tender "online": a refund goes through Stripe, and enters the ledger once Stripe's own books show it. */
@Injectable()
export class OnlineRefunds {
  constructor(
    private readonly db: Database,
    private readonly accounts: StripeAccounts,
    private readonly fulfilment: Fulfilment,
    private readonly clock: Clock,
    tenders: Tenders,
  ) {
    tenders.add('online', {
      payBack: (actor, sale, reversal) => this.payBack(actor, sale, reversal),
      advice: () => 'Stripe sends the money back to the guest. Give nothing from the drawer.',
    });
  }

  /** It asks for all that is left of the payment, so asking twice cannot refund twice. */
  async carryOut(order: Order): Promise<Order> {
    try {
      await this.accounts.call(order.keysOf, (stripe) =>
        stripe.refunds.create({ payment_intent: order.paymentId ?? undefined }),
      );
    } catch (error) {
      if (!(error instanceof StripeRefused)) throw error;
      if (error.stripeCode !== 'charge_already_refunded') {
        const givenUp = { refundWanted: null, problem: `The refund was not made. ${error.message}`, checkAt: null };
        await this.db.write((tx) => tx.update(Order, { id: order.id }, givenUp));
        throw error;
      }
    }
    return (await this.fulfilment.settle(order)).order;
  }

  private async payBack(actor: Actor, sale: Sale, reversal: Reversal): Promise<void> {
    const order = found(await this.db.read.findOneBy(Order, { saleId: sale.id }), 'order');
    const intent = { refundWanted: { ...reversal, by: actor }, checkAt: this.clock.now() + MINUTE };
    await this.db.write(async (tx) => {
      await tx.lock(`order:${order.id}`);
      await tx.update(Order, { id: order.id }, intent);
    });
    const after = await this.carryOut(order).catch((error: unknown) => {
      if (!(error instanceof Unavailable)) throw error;
    });
    if (!after || after.refundWanted) {
      throw new Unavailable('Stripe has not confirmed the refund. Foyer keeps trying, and enters it when Stripe does.');
    }
  }
}

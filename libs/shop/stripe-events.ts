import { Injectable } from '@nestjs/common';
import type Stripe from 'stripe';
import { Audit } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Database } from '#libs/database';
import { Fulfilment } from './fulfilment.js';
import { Order } from './order.js';
import { StripeAccounts } from './stripe-accounts.js';

/** The events to choose for the webhook at Stripe. */
export const stripeEventTypes = [
  'checkout.session.completed',
  'checkout.session.async_payment_succeeded',
  'checkout.session.async_payment_failed',
  'charge.refunded',
  'refund.failed',
] as const;

type Wanted = Extract<Stripe.Event, { type: (typeof stripeEventTypes)[number] }>;

const isWanted = (event: Stripe.Event): event is Wanted => stripeEventTypes.some((type) => type === event.type);

/** Stripe's webhook. The account may take other payments too, and events about those are let pass. */
@Injectable()
export class StripeEvents {
  constructor(
    private readonly db: Database,
    private readonly accounts: StripeAccounts,
    private readonly fulfilment: Fulfilment,
    private readonly audit: Audit,
  ) {}

  /** A failure reaches Stripe as one, and Stripe then sends the event again. */
  async receive(keysOf: string | null, body: Buffer, signature: string): Promise<void> {
    const event = await this.accounts.verifiedEvent(keysOf, body, signature);
    const order = isWanted(event) ? await this.orderIn(event) : undefined;
    if (order?.keysOf !== keysOf) return;
    if (event.type === 'refund.failed') await this.reportFailedRefund(order, event.data.object.id);
    else await this.fulfilment.settle(order);
  }

  private async orderIn({ data: { object } }: Wanted): Promise<Order | undefined> {
    const [id, paymentId] = [object.metadata?.foyer_order, object.payment_intent];
    if (id) return this.db.read.findOneBy(Order, { id });
    return typeof paymentId === 'string' ? this.db.read.findOneBy(Order, { paymentId }) : undefined;
  }

  private async reportFailedRefund({ id, siteId }: Order, refundId: string): Promise<void> {
    const problem = `The guest's bank sent the refund ${refundId} back. Pay the guest in another way.`;
    await this.db.write(async (tx) => {
      await tx.lock(`order:${id}`);
      if ((await tx.findOneBy(Order, { id }))?.problem === problem) return;
      await tx.update(Order, { id }, { problem });
      const about = { siteId, subject: `order:${id}`, details: { refundId } };
      await this.audit.record(tx, Actor.system('stripe'), {
        action: 'order.refund-failed',
        outcome: 'failure',
        ...about,
      });
    });
  }
}

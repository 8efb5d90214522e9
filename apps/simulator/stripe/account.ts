import { createHmac } from 'node:crypto';
import { checkAmount } from './amounts.js';
import {
  ApiError,
  stripeId,
  type Charge,
  type CheckoutSession,
  type Metadata,
  type PaymentIntent,
  type Refund,
  type StripeEvent,
} from './objects.js';

export interface Checkout {
  session: CheckoutSession;
  product: string;
  paymentMetadata: Metadata;
}

/** One merchant's books. Its methods are what a payer, a bank or someone at Stripe's dashboard can do. */
export class StripeAccount {
  readonly secretKey = stripeId('sk_test');
  readonly webhookSecret = stripeId('whsec');
  readonly checkouts = new Map<string, Checkout>();
  readonly payments = new Map<string, PaymentIntent>();
  readonly refunds: Refund[] = [];
  readonly events: StripeEvent[] = [];
  /** While false, events are kept and not sent. */
  sendsEvents = true;

  constructor(
    private readonly now: () => number,
    private readonly webhookUrl?: string,
  ) {}

  get seconds(): number {
    return Math.floor(this.now() / 1000);
  }

  checkout(id: string): Checkout {
    const checkout = this.checkouts.get(id);
    if (!checkout) throw new ApiError(404, `No such checkout.session: ${id}`, 'resource_missing');
    const { session } = checkout;
    if (session.status === 'open' && session.expires_at <= this.seconds) {
      Object.assign(session, { status: 'expired', url: null });
    }
    return checkout;
  }

  /** A `delayed` payment, such as a bank debit, completes the checkout unpaid until `clear` is called. */
  async pay(id: string, { email = 'sample.guest@example.com', delayed = false } = {}): Promise<void> {
    const { session, paymentMetadata: metadata } = this.checkout(id);
    if (session.status !== 'open') throw new ApiError(400, `This checkout is ${session.status}.`);
    const payment = stripeId('pi');
    const { amount_total: amount, currency } = session;
    this.payments.set(payment, {
      id: payment,
      object: 'payment_intent',
      status: delayed ? 'processing' : 'succeeded',
      latest_charge: {
        id: stripeId('ch'),
        object: 'charge',
        amount,
        amount_refunded: 0,
        currency,
        metadata,
        payment_intent: payment,
      },
    });
    Object.assign(session, {
      status: 'complete',
      payment_status: delayed ? 'unpaid' : 'paid',
      payment_intent: payment,
      customer_details: { email },
      url: null,
    });
    await this.announce('checkout.session.completed', session);
  }

  async clear(id: string, outcome: 'succeeded' | 'failed'): Promise<void> {
    const { session } = this.checkout(id);
    this.payment(session.payment_intent).status = outcome === 'succeeded' ? outcome : 'requires_payment_method';
    if (outcome === 'succeeded') session.payment_status = 'paid';
    await this.announce(`checkout.session.async_payment_${outcome}`, session);
  }

  /** Without an amount, all that is left. */
  async refund(paymentId: string | null, wanted?: number): Promise<Refund> {
    const { id, latest_charge: charge } = this.payment(paymentId);
    const left = charge.amount - charge.amount_refunded;
    if (left === 0)
      throw new ApiError(400, `Charge ${charge.id} has already been refunded.`, 'charge_already_refunded');
    const amount = wanted ?? left;
    if (amount > left) throw new ApiError(400, 'The refund is greater than what is left of the charge.');
    checkAmount(amount, charge.currency);
    charge.amount_refunded += amount;
    const refund: Refund = {
      id: stripeId('re'),
      object: 'refund',
      amount,
      currency: charge.currency,
      payment_intent: id,
      status: 'succeeded',
      created: this.seconds,
    };
    this.refunds.push(refund);
    await this.announce('charge.refunded', charge);
    return refund;
  }

  /** The payer's bank sends a refund back. */
  async failRefund(refund: Refund): Promise<void> {
    refund.status = 'failed';
    this.payment(refund.payment_intent).latest_charge.amount_refunded -= refund.amount;
    await this.announce('refund.failed', refund);
  }

  /** Posts an event to the webhook, signed, and gives the reply's status. */
  async deliver(event: StripeEvent, { secret = this.webhookSecret, at = this.seconds } = {}): Promise<number> {
    if (!this.webhookUrl) throw new Error('This account has no webhook.');
    const body = JSON.stringify(event, null, 2);
    const signature = createHmac('sha256', secret).update(`${at}.${body}`).digest('hex');
    const reply = await fetch(this.webhookUrl, {
      method: 'POST',
      headers: { 'content-type': 'application/json; charset=utf-8', 'stripe-signature': `t=${at},v1=${signature}` },
      body,
    });
    await reply.arrayBuffer();
    return reply.status;
  }

  private payment(id: string | null): PaymentIntent {
    const payment = this.payments.get(id ?? '');
    if (!payment) throw new ApiError(404, `No such payment_intent: ${id}`, 'resource_missing');
    return payment;
  }

  private async announce(type: string, object: CheckoutSession | Charge | Refund): Promise<void> {
    const event: StripeEvent = {
      id: stripeId('evt'),
      object: 'event',
      type,
      data: { object: structuredClone(object) },
    };
    this.events.push(event);
    // A receiver that is down undoes no payment.
    if (this.sendsEvents && this.webhookUrl) await this.deliver(event).catch(() => undefined);
  }
}

import type Stripe from 'stripe';
import type { Order } from './order.js';
import { fromStripe, toStripe } from './stripe-amounts.js';

/** What Stripe says of an order, in Foyer's terms. */
export interface Payment {
  status: Order['status'];
  id: string | null;
  /** Minor units that have gone back, or are on their way. */
  refunded: number;
  email?: string;
  /** Where an open order can be paid. */
  url?: string;
}

export async function readPayment(stripe: Stripe, order: Order, checkoutId: string): Promise<Payment> {
  const session = await stripe.checkout.sessions.retrieve(checkoutId, { expand: ['payment_intent.latest_charge'] });
  const intent = session.payment_intent as Stripe.PaymentIntent | null;
  const charge = intent?.latest_charge as Stripe.Charge | null | undefined;
  return {
    status: statusOf(order, session, intent),
    id: intent?.id ?? null,
    refunded: fromStripe(charge?.amount_refunded ?? 0, order.currency),
    email: session.customer_details?.email ?? undefined,
    url: session.url ?? undefined,
  };
}

function statusOf(
  order: Order,
  session: Stripe.Checkout.Session,
  intent: Stripe.PaymentIntent | null,
): Order['status'] {
  if (session.payment_status === 'paid') {
    const isRight = session.amount_total === toStripe(order) && session.currency === order.currency.toLowerCase();
    return isRight ? 'paid' : 'mismatched';
  }
  if (session.status !== 'complete') return session.status === 'expired' ? 'expired' : 'open';
  return intent?.status === 'requires_payment_method' || intent?.status === 'canceled' ? 'failed' : 'clearing';
}

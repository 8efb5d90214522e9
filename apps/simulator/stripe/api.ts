import type { StripeAccount } from './account.js';
import { checkAmount } from './amounts.js';
import { ApiError, stripeId, type CheckoutSession, type Metadata } from './objects.js';

const HALF_HOUR = 30 * 60;
const WHOLE_DAY = 24 * 60 * 60;
const USUAL_PAGE_SIZE = 10;
const ITEM = 'line_items[0]';
const SESSION_PARAMETERS =
  /^(mode|locale|client_reference_id|expires_at|success_url|cancel_url|metadata\[\w+\]|adaptive_pricing\[enabled\]|payment_intent_data\[(description\]|metadata\]\[\w+\])|line_items\[0\]\[(quantity\]|price_data\]\[(currency\]|unit_amount\]|product_data\]\[(name|description)\])))$/;

function required(parameters: URLSearchParams, name: string): string {
  const value = parameters.get(name);
  if (!value) throw new ApiError(400, `Missing required param: ${name}.`, 'parameter_missing');
  return value;
}

function metadataUnder(prefix: string, parameters: URLSearchParams): Metadata {
  const pairs = [...parameters].filter(([name]) => name.startsWith(`${prefix}[`));
  return Object.fromEntries(pairs.map(([name, value]) => [name.slice(prefix.length + 1, -1), value]));
}

function createSession(account: StripeAccount, parameters: URLSearchParams, origin: string): CheckoutSession {
  const unknown = [...parameters.keys()].find((name) => !SESSION_PARAMETERS.test(name));
  if (unknown) throw new ApiError(400, `Received unknown parameter: ${unknown}`, 'parameter_unknown');
  if (required(parameters, 'mode') !== 'payment') throw new ApiError(400, 'The stand-in takes single payments only.');
  const currency = required(parameters, `${ITEM}[price_data][currency]`).toLowerCase();
  const amount =
    Number(required(parameters, `${ITEM}[price_data][unit_amount]`)) *
    Number(required(parameters, `${ITEM}[quantity]`));
  checkAmount(amount, currency);
  const lifetime = Number(parameters.get('expires_at') ?? account.seconds + WHOLE_DAY) - account.seconds;
  if (!(lifetime >= HALF_HOUR && lifetime <= WHOLE_DAY)) {
    throw new ApiError(400, 'expires_at must be from 30 minutes to 24 hours ahead.');
  }

  const id = stripeId('cs_test');
  const session: CheckoutSession = {
    id,
    object: 'checkout.session',
    mode: 'payment',
    status: 'open',
    payment_status: 'unpaid',
    amount_total: amount,
    currency,
    locale: parameters.get('locale'),
    client_reference_id: parameters.get('client_reference_id'),
    customer_details: null,
    metadata: metadataUnder('metadata', parameters),
    payment_intent: null,
    success_url: required(parameters, 'success_url'),
    cancel_url: parameters.get('cancel_url'),
    url: `${origin}/pay/${id}`,
    expires_at: account.seconds + lifetime,
  };
  account.checkouts.set(id, {
    session,
    product: required(parameters, `${ITEM}[price_data][product_data][name]`),
    paymentMetadata: metadataUnder('payment_intent_data[metadata]', parameters),
  });
  return session;
}

function readSession(account: StripeAccount, id: string, parameters: URLSearchParams): object {
  const { session } = account.checkout(id);
  const expanded = [...parameters].filter(([name]) => name.startsWith('expand[')).map(([, path]) => path);
  const payment = account.payments.get(session.payment_intent ?? '');
  if (!payment || !expanded.some((path) => path.startsWith('payment_intent'))) return session;
  const charge = expanded.includes('payment_intent.latest_charge') ? payment.latest_charge : payment.latest_charge.id;
  return { ...session, payment_intent: { ...payment, latest_charge: charge } };
}

/** Newest first. */
function listRefunds(account: StripeAccount, parameters: URLSearchParams): object {
  const wanted = account.refunds.filter(({ created }) => created >= Number(parameters.get('created[gte]'))).reverse();
  const from = wanted.findIndex(({ id }) => id === parameters.get('starting_after')) + 1;
  const to = from + Number(parameters.get('limit') ?? USUAL_PAGE_SIZE);
  return { object: 'list', url: '/v1/refunds', data: wanted.slice(from, to), has_more: to < wanted.length };
}

/** The calls of Stripe's API that a Checkout integration needs. */
export async function answer(account: StripeAccount, verb: string, url: URL, body: URLSearchParams): Promise<object> {
  const call = `${verb} ${url.pathname}`;
  const [, sessionId] = /^GET \/v1\/checkout\/sessions\/(\w+)$/.exec(call) ?? [];
  if (sessionId) return readSession(account, sessionId, url.searchParams);
  if (call === 'POST /v1/checkout/sessions') return createSession(account, body, url.origin);
  if (call === 'GET /v1/refunds') return listRefunds(account, url.searchParams);
  if (call === 'POST /v1/refunds') {
    return account.refund(
      required(body, 'payment_intent'),
      body.has('amount') ? Number(body.get('amount')) : undefined,
    );
  }
  throw new ApiError(404, `Unrecognized request URL (${call}).`);
}

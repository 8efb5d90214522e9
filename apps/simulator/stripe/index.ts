export type { StripeAccount } from './account.js';
export type { CheckoutSession, StripeEvent } from './objects.js';
export { startStripe, type StripeOptions, type StripeStandIn } from './stand-in.js';

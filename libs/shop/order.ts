import type { Identity } from '#libs/authority';
import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { PlanTerms } from '#libs/plans';
import { MINUTE, type Instant } from '#libs/runtime';
import type { Reversal } from '#libs/sales';

/** `clearing`: paid by a method that takes days. `mismatched`: Stripe took another amount or currency than the price. */
export const orderStatuses = ['open', 'clearing', 'paid', 'expired', 'failed', 'mismatched'] as const;

/** Stripe asks for at least thirty minutes. */
export const CHECKOUT_LASTS_MS = 60 * MINUTE;

/** A guest's intent to buy, committed before Stripe hears of it. */
@Table('orders')
export class Order {
  @Key() id!: string;
  @Text() siteId!: string;
  /** The site whose Stripe keys it uses, or `null` for the chain's. */
  @Text() keysOf!: string | null;
  @Json() plan!: PlanTerms;
  /** Minor units by ISO 4217, which are not always Stripe's. */
  @Whole() amount!: number;
  @Text() currency!: string;
  @Text() language!: string;
  /** A keyed hash of the buyer's MAC, kept for a few days. */
  @Text() device!: string | null;
  @Text() status!: (typeof orderStatuses)[number];
  /** For staff: what last went wrong. */
  @Text() problem!: string | null;
  @Text() checkoutId!: string | null;
  @Text() paymentId!: string | null;
  @Text() saleId!: string | null;
  /** Committed before Stripe is asked for the refund, and cleared when the ledger has it. */
  @Json() refundWanted!: (Reversal & { by: Identity }) | null;
  @Whole() createdAt!: Instant;
  /** When a job next asks Stripe about it. */
  @Whole() checkAt!: Instant | null;
}

export function awaitsPayment({ status }: Order): boolean {
  return status === 'open' || status === 'clearing';
}

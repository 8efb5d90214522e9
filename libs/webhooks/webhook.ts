import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { Instant } from '#libs/runtime';
import type { WebhookEvent } from './webhook-input.js';

export const MAX_WEBHOOKS = 20;
export const SECRET_PURPOSE = 'webhook';

@Table('webhooks')
export class Webhook {
  @Key() id!: string;
  @Text() url!: string;
  @Text() description!: string | null;
  @Json() events!: WebhookEvent[];
  @Text() sealedSecret!: string;
  /** Signs beside its successor for a day, which gives the receiver time to change over. */
  @Text() sealedOldSecret!: string | null;
  @Whole() secretMadeAt!: Instant;
  @Whole() createdAt!: Instant;
  /** While it is paused its deliveries wait. */
  @Whole() pausedAt!: Instant | null;
}

export const deliveryStatuses = ['pending', 'delivered', 'failed'] as const;

/** One event for one webhook. Its body is made from the audit entry at each attempt, so it holds nothing personal. */
@Table('webhook_deliveries')
export class Delivery {
  /** Sent as `webhook-id`, the same at every attempt and replay. */
  @Key() id!: string;
  @Text() webhookId!: string;
  @Whole() entryId!: number;
  @Text() event!: string;
  @Text() status!: (typeof deliveryStatuses)[number];
  /** Since it was made or last replayed. */
  @Whole() attempts!: number;
  @Whole() createdAt!: Instant;
  /** Set while it is pending. */
  @Whole() dueAt!: Instant | null;
  @Whole() attemptedAt!: Instant | null;
  @Whole() responseStatus!: number | null;
  @Text() error!: string | null;
}

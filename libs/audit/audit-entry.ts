import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { Instant } from '#libs/runtime';

export type Outcome = 'success' | 'failure';
export type Facts = Record<string, unknown>;

@Table('audit_entries')
export class AuditEntry {
  @Key('bigint') id!: number;
  @Whole() at!: Instant;
  /** A thing and what happened to it, such as `login.succeeded` or `plan.updated`. */
  @Text() action!: string;
  @Text() outcome!: Outcome;
  /** An actor's label, or `guest`. */
  @Text() actor!: string;
  @Text() siteId!: string | null;
  /** What it happened to, as `kind:id`. For a guest's action this is the holder of the pass, such as `voucher:<id>`. */
  @Text() subject!: string | null;
  @Text() method!: string | null;
  @Text() reason!: string | null;
  @Json() details!: Facts | null;

  // The personal fields, which can be erased without breaking the seal.
  @Text() mac!: string | null;
  @Text() address!: string | null;
  @Json() personal!: Facts | null;
}

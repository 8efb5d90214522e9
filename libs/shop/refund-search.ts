import { Injectable } from '@nestjs/common';
import type Stripe from 'stripe';
import { Database, sql } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { Clock, Log, MINUTE, SECOND, type Instant } from '#libs/runtime';
import { Fulfilment } from './fulfilment.js';
import { Order } from './order.js';
import { StripeAccounts } from './stripe-accounts.js';

const EVERY_MS = 10 * MINUTE;
/** Stripe's clock is not Foyer's, and its lists may lag. */
const OVERLAP_MS = 10 * MINUTE;
const PAGE_SIZE = 100;
const CHAIN = 'chain';

/** Finds the refunds that were made at Stripe and whose webhook never came. One list an account serves all its orders. */
@Injectable()
export class RefundSearch {
  constructor(
    private readonly db: Database,
    private readonly accounts: StripeAccounts,
    private readonly fulfilment: Fulfilment,
    private readonly clock: Clock,
    private readonly log: Log,
    jobs: Jobs,
  ) {
    jobs.every('shop.find-refunds', EVERY_MS, (stopping) => this.searchAll(stopping));
  }

  private async searchAll(stopping: AbortSignal): Promise<void> {
    for (const keysOf of await this.accounts.withKeys()) {
      if (stopping.aborted) return;
      await this.search(keysOf, stopping).catch((error: unknown) => {
        this.log.warn('cannot look for refunds', { account: keysOf ?? CHAIN, error });
      });
    }
  }

  /** The mark moves only after a whole search, so one that fails is made up for by the next. */
  private async search(keysOf: string | null, stopping: AbortSignal): Promise<void> {
    const now = this.clock.now();
    const from = await this.searchedUntil(keysOf);
    if (from !== null) {
      for await (const refund of this.refundsSince(keysOf, from - OVERLAP_MS)) {
        stopping.throwIfAborted();
        const paymentId = refund.payment_intent;
        const order = typeof paymentId === 'string' ? await this.db.read.findOneBy(Order, { paymentId }) : undefined;
        if (order?.keysOf === keysOf) await this.fulfilment.settle(order);
      }
    }
    await this.db.write((tx) =>
      tx.run(sql`
        insert into refund_searches (account, searched_until) values (${keysOf ?? CHAIN}, ${now})
        on conflict (account) do update set searched_until = excluded.searched_until`),
    );
  }

  /** An account's first search goes back to its first order, and without one there is nothing to look for. */
  private async searchedUntil(keysOf: string | null): Promise<Instant | null> {
    const own = keysOf === null ? sql`keys_of is null` : sql`site_id = ${keysOf} and keys_of is not null`;
    const row = await this.db.read.one<{ until: Instant | null }>(sql`
      select coalesce(
        (select searched_until from refund_searches where account = ${keysOf ?? CHAIN}),
        (select created_at from orders where ${own} order by created_at limit 1)) as "until"`);
    return row?.until ?? null;
  }

  private async *refundsSince(keysOf: string | null, from: Instant): AsyncGenerator<Stripe.Refund> {
    let query: Stripe.RefundListParams = { created: { gte: Math.floor(from / SECOND) }, limit: PAGE_SIZE };
    for (let more = true; more;) {
      const page = await this.accounts.call(keysOf, (stripe) => stripe.refunds.list(query));
      yield* page.data;
      more = page.has_more;
      query = { ...query, starting_after: page.data.at(-1)?.id };
    }
  }
}

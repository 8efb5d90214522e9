import { Injectable } from '@nestjs/common';
import { Database, sql } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { Problem } from '#libs/problems';
import { Clock, DAY, HOUR, Log, MINUTE, SECOND } from '#libs/runtime';
import { Fulfilment } from './fulfilment.js';
import { OnlineRefunds } from './online-refunds.js';
import { Order } from './order.js';

const AT_ONCE = 8;
const ROWS_PER_COMMIT = 200;
const DEVICE_KEPT_MS = 7 * DAY;
const UNPAID_KEPT_MS = 30 * DAY;

/** Finds the payments of which nobody told Foyer, finishes the refunds that staff asked for, and clears away abandoned orders. */
@Injectable()
export class OrderWatch {
  constructor(
    private readonly db: Database,
    private readonly fulfilment: Fulfilment,
    private readonly refunds: OnlineRefunds,
    private readonly clock: Clock,
    private readonly log: Log,
    jobs: Jobs,
  ) {
    jobs.every('shop.check-orders', 20 * SECOND, (stopping) => this.checkDue(stopping));
    jobs.every('shop.tidy-orders', HOUR, (stopping) => this.tidy(stopping));
  }

  private async checkDue(stopping: AbortSignal): Promise<void> {
    const now = this.clock.now();
    while (!stopping.aborted) {
      const due = await this.db.read.select(
        Order,
        sql`select * from orders where check_at <= ${now} order by check_at limit ${AT_ONCE}`,
      );
      if (due.length === 0) return;
      await Promise.all(due.map((order) => this.check(order)));
    }
  }

  private async check(order: Order): Promise<void> {
    const { id, refundWanted, createdAt } = order;
    const now = this.clock.now();
    const wait = refundWanted ? 2 * MINUTE : Math.min(Math.max(MINUTE, Math.round((now - createdAt) / 2)), 6 * HOUR);
    await this.db.write((tx) =>
      tx.run(sql`update orders set check_at = ${now + wait} where id = ${id} and check_at is not null`),
    );
    try {
      await (refundWanted ? this.refunds.carryOut(order) : this.fulfilment.settle(order));
    } catch (error) {
      this.log.warn('cannot settle an order', { order: id, error });
      if (!(error instanceof Problem)) return;
      await this.db.write((tx) =>
        tx.run(sql`update orders set problem = ${error.message} where id = ${id} and check_at is not null`),
      );
    }
  }

  private async tidy(stopping: AbortSignal): Promise<void> {
    const now = this.clock.now();
    const chores = [
      sql`update orders set device = null where id in (
        select id from orders where device > '' and created_at + ${DEVICE_KEPT_MS} < ${now} limit ${ROWS_PER_COMMIT})`,
      sql`delete from orders where id in (
        select id from orders where status in ('expired', 'failed') and created_at < ${now - UNPAID_KEPT_MS} limit ${ROWS_PER_COMMIT})`,
    ];
    for (const chore of chores) {
      while ((await this.db.write((tx) => tx.run(chore))) === ROWS_PER_COMMIT) stopping.throwIfAborted();
    }
  }
}

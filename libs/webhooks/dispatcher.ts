import { setMaxListeners } from 'node:events';
import { Injectable } from '@nestjs/common';
import { AuditEntry, AuditStream } from '#libs/audit';
import { Database, sql, type Transaction } from '#libs/database';
import { Jobs, type JobQueue } from '#libs/jobs';
import { Clock, HOUR, MINUTE, newId, SECOND, type Instant } from '#libs/runtime';
import { Courier, type Receipt } from './courier.js';
import { eventNames } from './webhook-input.js';
import { Delivery, MAX_WEBHOOKS, Webhook } from './webhook.js';

/** The wait after each failed attempt. After the last, the delivery has failed. */
const WAITS_MS = [
  5 * SECOND,
  30 * SECOND,
  5 * MINUTE,
  30 * MINUTE,
  ...[2, 5, 10, 14, 20, 24].map((hours) => hours * HOUR),
];
/** For each webhook. */
const AT_ONCE = 32;
const ENTRY_GONE: Receipt = { responseStatus: null, error: 'Retention has deleted the event.' };

interface Round {
  webhookId: string;
}

/**
 * Turns audit entries into deliveries and sends them. Each webhook has one job, and there are workers for all of them at
 * once, so a slow receiver delays only itself.
 */
@Injectable()
export class Dispatcher {
  private readonly rounds: JobQueue<Round>;
  private readonly reminders: JobQueue<Round>;

  constructor(
    private readonly db: Database,
    private readonly courier: Courier,
    private readonly clock: Clock,
    stream: AuditStream,
    jobs: Jobs,
  ) {
    stream.follow({
      name: 'webhooks',
      actions: [...eventNames, 'webhook.tested'],
      handle: (tx, entries) => this.fanOut(tx, entries),
    });
    this.rounds = jobs.define('webhooks.send', ({ webhookId }, { stopping }) => this.sendDue(webhookId, stopping), {
      concurrency: MAX_WEBHOOKS,
    });
    // A round put off until the next retry would hold back new events, so a job of another kind does the waiting.
    this.reminders = jobs.define('webhooks.retry', ({ webhookId }) => db.write((tx) => this.wake(tx, webhookId)));
  }

  wake(tx: Transaction, webhookId: string): Promise<void> {
    return this.rounds.enqueue(tx, { webhookId }, { key: webhookId });
  }

  private async fanOut(tx: Transaction, entries: AuditEntry[]): Promise<void> {
    const now = this.clock.now();
    for (const { id: webhookId, events, createdAt } of await tx.select(
      Webhook,
      sql`select * from webhooks order by id`,
    )) {
      const wanted = entries.filter(({ action, subject, at }) =>
        action === 'webhook.tested'
          ? subject === `webhook:${webhookId}`
          : at >= createdAt && events.some((event) => event === action),
      );
      if (wanted.length === 0) continue;
      const untried = { attempts: 0, attemptedAt: null, responseStatus: null, error: null, createdAt: now, dueAt: now };
      await tx.insert(
        Delivery,
        wanted.map(({ id, action }): Delivery => ({
          ...untried,
          id: newId(),
          webhookId,
          entryId: id,
          event: action,
          status: 'pending',
        })),
      );
      await this.wake(tx, webhookId);
    }
  }

  private async sendDue(webhookId: string, stopping: AbortSignal): Promise<void> {
    setMaxListeners(0, stopping);
    for (;;) {
      stopping.throwIfAborted();
      const [webhook] = await this.db.read.select(Webhook, sql`select * from webhooks where id = ${webhookId}`);
      if (!webhook || webhook.pausedAt !== null) return;
      const pending = await this.db.read.all<Delivery & { dueAt: Instant }>(sql`
        select * from webhook_deliveries where webhook_id = ${webhookId} and due_at is not null order by due_at limit ${AT_ONCE}`);
      const [first] = pending;
      if (!first) return;
      const due = pending.filter(({ dueAt }) => dueAt <= this.clock.now());
      if (due.length === 0) {
        const when = { key: `${webhookId}:${first.dueAt}`, at: first.dueAt };
        return this.db.write((tx) => this.reminders.enqueue(tx, { webhookId }, when));
      }
      await this.attempt(webhook, due, stopping);
    }
  }

  private async attempt(webhook: Webhook, due: Delivery[], stopping: AbortSignal): Promise<void> {
    const entries = await this.db.read.select(
      AuditEntry,
      sql`select * from audit_entries where id in (${due.map(({ entryId }) => entryId)})`,
    );
    stopping.throwIfAborted();
    await Promise.all(
      due.map(async (delivery) => {
        const entry = entries.find(({ id }) => id === delivery.entryId);
        const receipt = entry ? await this.courier.carry(webhook, delivery, entry, stopping) : ENTRY_GONE;
        // An attempt that the server's own stop cut short does not count.
        if (receipt.error === null || !stopping.aborted) await this.note(delivery, receipt);
      }),
    );
  }

  /** A delivery that was replayed during the attempt has another `dueAt`, and stays pending. */
  private async note({ id, attempts, dueAt }: Delivery, receipt: Receipt): Promise<void> {
    const now = this.clock.now();
    const wait = receipt.error === null || receipt === ENTRY_GONE ? undefined : WAITS_MS[attempts];
    const status = receipt.error === null ? 'delivered' : wait === undefined ? 'failed' : 'pending';
    await this.db.write((tx) =>
      tx.run(sql`
        update webhook_deliveries
        set status = ${status}, attempts = ${attempts + 1}, attempted_at = ${now}, due_at = ${wait === undefined ? null : now + wait},
          response_status = ${receipt.responseStatus}, error = ${receipt.error}
        where id = ${id} and due_at = ${dueAt}`),
    );
  }
}

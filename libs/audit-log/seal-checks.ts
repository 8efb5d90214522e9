import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Audit, formatHead, headOf, highestSealed, parseHead, Verifier, type Head, type Verdict } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Database, sql } from '#libs/database';
import { Jobs, type JobQueue } from '#libs/jobs';
import { Log, type Instant } from '#libs/runtime';
import { AuditLog } from './audit-log.js';

const head = z.string().transform((text, context) => {
  const parsed = parseHead(text);
  if (!parsed)
    context.addIssue('Copy the head from an "audit sealed" line of the log: a number, a colon and 22 characters.');
  return parsed;
});
export const checkRequest = z.strictObject({
  head: head.optional().describe("A head from the server's log, which the chain must lead to."),
});
export type CheckRequest = z.output<typeof checkRequest>;

export interface SealState {
  head: string;
  /** The time of the oldest entry that waits for its seal. */
  unsealedSince: Instant | null;
  checking: boolean;
  lastCheck: (Verdict & { at: Instant }) | null;
}

/** Verifies the chain in the background when staff ask. The request and the verdict are themselves entries. */
@Injectable()
export class SealChecks {
  private readonly checks: JobQueue<CheckRequest>;

  constructor(
    private readonly db: Database,
    private readonly entries: AuditLog,
    private readonly audit: Audit,
    private readonly verifier: Verifier,
    private readonly log: Log,
    jobs: Jobs,
  ) {
    this.checks = jobs.define('audit.verify', ({ head }, { stopping }) => this.check(head, stopping));
  }

  async state(actor: Actor): Promise<SealState> {
    actor.requireAt('audit.view', null);
    const [asked, checked] = await Promise.all(
      ['audit.check-requested', 'audit.checked'].map(
        async (action) => (await this.entries.list(actor, { action }, { limit: 1 })).items[0],
      ),
    );
    const unsealed = await this.db.read.one<{ at: Instant }>(
      sql`select at from audit_entries where id > ${highestSealed} order by id limit 1`,
    );
    return {
      head: formatHead(await headOf(this.db.read)),
      unsealedSince: unsealed?.at ?? null,
      checking: (asked?.id ?? 0) > (checked?.id ?? 0),
      lastCheck: checked ? { ...(checked.details as unknown as Verdict), at: checked.at } : null,
    };
  }

  async request(actor: Actor, request: CheckRequest): Promise<SealState> {
    actor.requireAt('audit.view', null);
    await this.db.write(async (tx) => {
      await this.audit.record(tx, actor, { action: 'audit.check-requested' });
      await this.checks.enqueue(tx, request, { key: 'chain' });
    });
    return this.state(actor);
  }

  private async check(expected: Head | undefined, stopping: AbortSignal): Promise<void> {
    const verdict = await this.verifier.verify(expected, stopping);
    if (verdict.fault) this.log.warn('the audit log does not verify', { ...verdict.fault });
    await this.db.write((tx) =>
      this.audit.record(tx, Actor.system('audit'), {
        action: 'audit.checked',
        outcome: verdict.fault ? 'failure' : 'success',
        reason: verdict.fault?.kind,
        details: { ...verdict },
      }),
    );
  }
}

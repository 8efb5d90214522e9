import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database, sql, type Transaction } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { Clock, DAY, Log, SECOND } from '#libs/runtime';
import { AuditStream } from './audit-stream.js';
import { Audit } from './audit.js';
import { Chain, formatHead, headOf, highestSealed, Seal, START, type StoredEntry } from './chain.js';

export const SEAL_LOCK = 'audit-seal';

/** A few milliseconds of work. */
const BATCH = 200;
const PAUSE_MS = 400;
const LOG_HEAD_MS = 10 * SECOND;
const CLOSING_MS = 2 * SECOND;
/** An id that has not been committed after this long was rolled back. */
const GAP_OPEN_MS = DAY;

/** Chains the committed entries, away from the transactions that wrote them, and passes them on to the followers. */
@Injectable()
export class Sealer implements OnModuleDestroy {
  private logged = { head: formatHead(START), at: 0 };
  private hasRecorded = false;

  constructor(
    private readonly db: Database,
    private readonly chain: Chain,
    private readonly stream: AuditStream,
    private readonly clock: Clock,
    private readonly log: Log,
    audit: Audit,
    jobs: Jobs,
  ) {
    audit.listen(() => (this.hasRecorded = true));
    jobs.every('audit.seal', PAUSE_MS, (stopping) => this.run(stopping));
  }

  /** A process seals what it wrote before it ends, so that a database at rest holds nothing unsealed. */
  async onModuleDestroy(): Promise<void> {
    if (!this.hasRecorded) return;
    const deadline = AbortSignal.timeout(CLOSING_MS);
    try {
      while ((await this.sealBatch()) && !deadline.aborted);
      await this.logHead();
    } catch (error) {
      this.log.warn('cannot seal the audit log before stopping', { error });
    }
  }

  private async run(stopping: AbortSignal): Promise<void> {
    for (let more = true; more && !stopping.aborted;) {
      // A backlog is followed while it is being sealed, and its last batch afterwards.
      const [unsealed, unfollowed] = await Promise.all([this.sealBatch(), this.stream.advance()]);
      more = unsealed || (await this.stream.advance()) || unfollowed;
      if (this.clock.now() >= this.logged.at + LOG_HEAD_MS) await this.logHead();
    }
  }

  /** Says whether more may be waiting. */
  private sealBatch(): Promise<boolean> {
    return this.db.write(async (tx) => {
      await tx.lock(SEAL_LOCK);
      const highest = (await tx.one<{ id: number }>(sql`select ${highestSealed} as id`))?.id ?? 0;
      const late = await this.lateEntries(tx);
      const fresh = await tx.all<StoredEntry>(
        sql`select * from audit_entries where id > ${highest} order by id limit ${BATCH}`,
      );
      await this.noteGaps(tx, highest, fresh);

      let head = await headOf(tx);
      const seals = [...late, ...fresh].map((entry): Seal => {
        head = { place: head.place + 1, link: this.chain.link(head, entry) };
        return { ...head, entryId: entry.id, tag: this.chain.personalTag(head.link, entry), retiredAfter: null };
      });
      await tx.insert(Seal, seals);
      return late.length === BATCH || fresh.length === BATCH;
    });
  }

  /** PostgreSQL gives out ids before the commit, so one that was skipped may still appear. SQLite's come in order. */
  private async noteGaps(tx: Transaction, highest: number, fresh: StoredEntry[]): Promise<void> {
    if (this.db.engine === 'sqlite') return;
    for (const [index, { id }] of fresh.entries()) {
      const expected = (fresh[index - 1]?.id ?? highest) + 1;
      if (id === expected) continue;
      await tx.run(sql`
        insert into audit_gaps (first_id, last_id, noticed_at) values (${expected}, ${id - 1}, ${this.clock.now()})
        on conflict do nothing`);
    }
  }

  private async lateEntries(tx: Transaction): Promise<StoredEntry[]> {
    if (this.db.engine === 'sqlite' || !(await tx.one(sql`select first_id from audit_gaps limit 1`))) return [];
    // The planner overrates the small table of gaps, and would spend far longer compiling these queries than running them.
    await tx.run(sql`set local jit = off`);
    // The inner limit makes the planner probe the indexes for each gap, whatever it guesses of their size.
    const late = await tx.all<StoredEntry>(sql`
      select late.* from audit_gaps, lateral (
        select * from audit_entries where id between first_id and last_id
          and (select place from audit_seals where entry_id = id) is null
        order by id limit ${BATCH}) as late
      order by id limit ${BATCH}`);
    await tx.run(sql`
      delete from audit_gaps
      where noticed_at < ${late.length === BATCH ? 0 : this.clock.now() - GAP_OPEN_MS}
        or (select count(*) from audit_seals where entry_id between first_id and last_id) = last_id - first_id + 1`);
    return late;
  }

  private async logHead(): Promise<void> {
    const head = formatHead(await headOf(this.db.read));
    if (head === this.logged.head) return;
    this.logged = { head, at: this.clock.now() };
    this.log.info('audit sealed', { head });
  }
}

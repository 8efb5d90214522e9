import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Database, joinSql, sql, type Sql, type Transaction } from '#libs/database';
import { Jobs, type JobQueue } from '#libs/jobs';
import { draftMember, HandleTaken, MemberStore, type Member } from '#libs/members';
import { Passwords } from '#libs/passwords';
import type { FieldErrors } from '#libs/problems';
import { Clock, giveWay, HOUR, MINUTE } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { HANDLE_TAKEN } from './member-files.js';
import { MemberImport, ROWS_PER_PART, unfinished, type MemberRow } from './member-import.js';

const PARTS_PER_COMMIT = 10;
const PREVIEW_KEPT_MS = HOUR;
const system = Actor.system('import');

/**
 * Writes an import in many short transactions. Its rows wait encrypted, in parts; each commit turns one part into
 * members that nothing can see yet, and the last reveals them all. After a crash the job goes on with what is left.
 */
@Injectable()
export class ImportWriter {
  readonly queue: JobQueue<{ id: string }>;

  constructor(
    private readonly db: Database,
    private readonly store: MemberStore,
    private readonly passwords: Passwords,
    private readonly keyring: Keyring,
    private readonly audit: Audit,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.queue = jobs.define('members.import', ({ id }, { stopping }) => this.run(id, stopping), { concurrency: 2 });
    jobs.every('members.drop-previews', 10 * MINUTE, () => this.dropPreviews());
  }

  /** A part is known by the number of rows before it. */
  async keep(id: string, parts: Iterable<MemberRow[]>): Promise<void> {
    const waiting: Sql[] = [];
    const flush = async (): Promise<void> => {
      const values = joinSql(waiting.splice(0), ', ');
      await this.db.write((tx) => tx.run(sql`insert into member_import_parts values ${values}`));
      await giveWay();
    };
    let before = 0;
    for (const rows of parts) {
      const sealed = this.keyring.seal('member-import', JSON.stringify(rows));
      if (waiting.push(sql`(${id}, ${before}, ${sealed})`) === PARTS_PER_COMMIT) await flush();
      before += rows.length;
    }
    if (waiting.length > 0) await flush();
  }

  /** Takes the import to its end. Two runs at once do no harm. */
  async run(id: string, stopping?: AbortSignal): Promise<void> {
    for (let more = true; more;) {
      stopping?.throwIfAborted();
      const job = await this.db.read.findOneBy(MemberImport, { id });
      if (job?.status === 'running') await this.writeNextPart(job);
      else more = (job?.status === 'failed' || job?.status === 'cancelled') && (await this.undoSome(id));
      await giveWay();
    }
  }

  /** Says whether the import was still unfinished. */
  async abandon(
    tx: Transaction,
    id: string,
    status: 'failed' | 'cancelled',
    errors: FieldErrors = {},
  ): Promise<boolean> {
    const changed = await tx.run(sql`
      update member_imports set status = ${status}, errors = ${JSON.stringify(errors)}, finished_at = ${this.clock.now()}
      where id = ${id} and status in (${unfinished})`);
    if (changed) await this.queue.enqueue(tx, { id });
    return changed > 0;
  }

  private async writeNextPart(job: MemberImport): Promise<void> {
    const { id } = job;
    const next = await this.db.read.one<{ sealedRows: string }>(
      sql`select sealed_rows from member_import_parts where import_id = ${id} and part = ${job.done}`,
    );
    if (!next) return;
    const rows = JSON.parse(this.keyring.unseal('member-import', next.sealedRows)) as MemberRow[];
    const members = await Promise.all(rows.map((row) => this.memberFor(job, row)));
    try {
      await this.db.write((tx) => this.commit(tx, job, members));
    } catch (error) {
      if (!(error instanceof HandleTaken)) throw error;
      const line = rows[members.findIndex((member) => member.id === error.memberId)]?.line;
      await this.db.write(async (tx) => {
        if (await this.abandon(tx, id, 'failed', { [`Row ${line}, ${error.field}`]: HANDLE_TAKEN })) {
          await this.record(tx, job, 'failure');
        }
      });
    }
  }

  private async commit(tx: Transaction, job: MemberImport, members: Member[]): Promise<void> {
    const done = job.done + members.length;
    const isLast = done === job.total;
    const claimed = await tx.run(sql`
      update member_imports set done = ${done} ${isLast ? sql`, status = 'done', finished_at = ${this.clock.now()}` : sql``}
      where id = ${job.id} and status = 'running' and done = ${job.done}`);
    if (!claimed) return;
    await tx.run(sql`delete from member_import_parts where import_id = ${job.id} and part = ${job.done}`);
    await this.store.add(tx, members);
    if (isLast) await this.record(tx, job, 'success');
  }

  private async memberFor({ id, siteId }: MemberImport, row: MemberRow): Promise<Member> {
    const { username, name, email, plan, endsAt, password } = row;
    const now = this.clock.now();
    return draftMember({
      ...{ username, name, email, plan, endsAt },
      passwordHash: row.isHashed ? password : await this.passwords.hashInBulk(password),
      disabledAt: row.disabled ? now : null,
      homeSiteId: siteId,
      importId: id,
      createdAt: now,
    });
  }

  /** Says whether there was anything left to undo. */
  private undoSome(id: string): Promise<boolean> {
    return this.db.write(async (tx) => {
      const parts = await tx.run(sql`
        delete from member_import_parts where import_id = ${id}
          and part in (select part from member_import_parts where import_id = ${id} limit 20)`);
      const members = await tx.all<Member>(sql`select * from members where import_id = ${id} limit ${ROWS_PER_PART}`);
      await this.store.remove(tx, members);
      return parts + members.length > 0;
    });
  }

  private record(tx: Transaction, job: MemberImport, outcome: 'success' | 'failure'): Promise<void> {
    return this.audit.record(tx, system, {
      action: 'members.imported',
      outcome,
      siteId: job.siteId,
      subject: `member-import:${job.id}`,
      details: { rows: job.total, startedBy: job.createdBy },
    });
  }

  private async dropPreviews(): Promise<void> {
    await this.db.write(async (tx) => {
      const dropped = await tx.all<{ id: string }>(sql`
        update member_imports set status = 'cancelled', finished_at = ${this.clock.now()}
        where status in ('receiving', 'ready') and created_at < ${this.clock.now() - PREVIEW_KEPT_MS} returning id`);
      for (const { id } of dropped) await this.queue.enqueue(tx, { id });
    });
  }
}

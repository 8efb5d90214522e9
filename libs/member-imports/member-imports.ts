import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { allOf, Database, pageOf, sql, type Page, type PageRequest, type Transaction } from '#libs/database';
import { Conflict, found, Invalid, Unavailable } from '#libs/problems';
import { Clock, MINUTE, newId, Turns } from '#libs/runtime';
import { ImportWriter } from './import-writer.js';
import { MemberFiles, type FileOptions, type MemberFile } from './member-files.js';
import { MemberImport, unfinished, type MemberRow } from './member-import.js';

/** Up to this many rows are committed before the caller gets an answer. */
const ROWS_AT_ONCE = 100;
const SAMPLE_ROWS = 10;
const MAX_UNFINISHED = 20;
const MAX_FILES_IN_LINE = 4;

export type ImportPreview = MemberImport & Omit<MemberFile, 'rows'> & { sample: Omit<MemberRow, 'password'>[] };

/** Adds the members that a CSV or xlsx file lists: all of them, or none. */
@Injectable()
export class MemberImports {
  private readonly turns = new Turns();

  constructor(
    private readonly db: Database,
    private readonly files: MemberFiles,
    private readonly writer: ImportWriter,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  /** Checks the file and keeps its rows for `start`. Files are read one at a time, because each is held in memory. */
  async preview(actor: Actor, file: Buffer, options: FileOptions): Promise<ImportPreview> {
    actor.require('members.manage');
    if (this.turns.length('file') >= MAX_FILES_IN_LINE) {
      throw new Unavailable('Other files are being checked. Try again in a minute.');
    }
    return this.turns.take('file', async () => {
      const { rows, ...facts } = await this.files.read(file, options);
      const job = await this.open(actor, rows.length);
      const sample = rows
        .first()
        .slice(0, SAMPLE_ROWS)
        .map((row) => ({ ...row, password: undefined }));
      await this.writer.keep(job.id, rows.drain());
      await this.db.write((tx) => tx.update(MemberImport, { id: job.id, status: 'receiving' }, { status: 'ready' }));
      return { ...job, ...facts, status: 'ready', sample };
    });
  }

  /** A short list is done on return, and a long one is running. Starting twice changes nothing. */
  async start(actor: Actor, id: string): Promise<MemberImport> {
    const job = await this.get(actor, id);
    const isShort = job.total <= ROWS_AT_ONCE;
    await this.db.write(async (tx) => {
      if (!(await tx.update(MemberImport, { id, status: 'ready' }, { status: 'running' }))) return;
      await this.record(tx, actor, job, 'members.import-started');
      // For a short list the job matters only if this process dies.
      await this.writer.queue.enqueue(tx, { id }, { at: this.clock.now() + (isShort ? MINUTE : 0) });
    });
    if (isShort) await this.writer.run(id);
    const started = await this.get(actor, id);
    if (started.status === 'failed') throw new Invalid(started.errors);
    if (started.status === 'cancelled')
      throw new Conflict('This import was cancelled or left too long. Send the file again.');
    return started;
  }

  async cancel(actor: Actor, id: string): Promise<MemberImport> {
    const job = await this.get(actor, id);
    await this.db.write(async (tx) => {
      if (await this.writer.abandon(tx, id, 'cancelled')) await this.record(tx, actor, job, 'members.import-cancelled');
    });
    const cancelled = await this.get(actor, id);
    if (cancelled.status === 'done') throw new Conflict('This import is done, and its members exist.');
    return cancelled;
  }

  async get(actor: Actor, id: string): Promise<MemberImport> {
    actor.require('members.manage');
    const job = found(await this.db.read.findOneBy(MemberImport, { id }), 'import');
    actor.requireAt('members.manage', job.siteId);
    return job;
  }

  /** Newest first. */
  async list(actor: Actor, page: PageRequest): Promise<Page<MemberImport>> {
    const shown = allOf(actor.scope('members.manage', 'site_id'), page.cursor && sql`id < ${page.cursor}`);
    const jobs = await this.db.read.select(
      MemberImport,
      sql`select * from member_imports where ${shown} order by id desc limit ${page.limit + 1}`,
    );
    return pageOf(jobs, page, ({ id }) => id);
  }

  private async open(actor: Actor, total: number): Promise<MemberImport> {
    const job: MemberImport = {
      id: newId(),
      status: 'receiving',
      total,
      done: 0,
      errors: {},
      siteId: actor.siteIds?.[0] ?? null,
      createdBy: actor.label,
      createdAt: this.clock.now(),
      finishedAt: null,
    };
    await this.db.write(async (tx) => {
      const waiting = await tx.all(sql`select 1 from member_imports where status in (${unfinished})`);
      if (waiting.length >= MAX_UNFINISHED)
        throw new Conflict(`${MAX_UNFINISHED} imports are unfinished. Cancel one first.`);
      await tx.insert(MemberImport, job);
    });
    return job;
  }

  private record(tx: Transaction, actor: Actor, { id, siteId, total }: MemberImport, action: string): Promise<void> {
    return this.audit.record(tx, actor, { action, siteId, subject: `member-import:${id}`, details: { rows: total } });
  }
}

import { Injectable } from '@nestjs/common';
import { Database, sql, type Transaction } from '#libs/database';
import { Jobs, type JobQueue } from '#libs/jobs';
import { found } from '#libs/problems';
import { Clock, giveWay, Turns, type Instant } from '#libs/runtime';
import type { RandomFormat } from './code-format.js';
import { Codes, type Minted } from './codes.js';
import { Batch, Voucher } from './voucher.js';

/** Each is a few milliseconds of work, which is all that a guest's login ever waits for. */
const CODES_PER_TURN = 400;
const VOUCHERS_PER_COMMIT = 200;
const LARGE_BATCH = 2000;

/** Makes a batch's vouchers. It may be stopped at any point and run again, even twice at once. */
@Injectable()
export class Mint {
  private readonly queue: JobQueue<{ batchId: string }>;
  private readonly turns = new Turns();

  constructor(
    private readonly db: Database,
    private readonly codes: Codes,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.queue = jobs.define('vouchers.make', async ({ batchId }, { stopping }) => {
      await this.fill(batchId, stopping);
    });
  }

  schedule(tx: Transaction, batchId: string, at: Instant): Promise<void> {
    return this.queue.enqueue(tx, { batchId }, { key: batchId, at });
  }

  async fill(batchId: string, stopping?: AbortSignal): Promise<Batch> {
    const { count } = await this.read(batchId);
    // A large batch holds all its codes in memory, so they go one at a time.
    return this.turns.take(count > LARGE_BATCH ? 'large' : batchId, async () => {
      let batch = await this.read(batchId);
      while (isUnfinished(batch)) {
        const minted = await this.mintInIndexOrder(batch);
        for (let from = 0; from < minted.length && isUnfinished(batch); from += VOUCHERS_PER_COMMIT) {
          stopping?.throwIfAborted();
          const chunk = minted.slice(from, from + VOUCHERS_PER_COMMIT);
          const vouchers = chunk.map((each) => this.codes.voucherFor(each, batchId));
          batch = await this.db.write((tx) => this.add(tx, batchId, vouchers));
          await giveWay();
        }
      }
      return batch;
    });
  }

  /** Numbers and adds as many as the batch still lacks. With the last of them it becomes ready. */
  async add(tx: Transaction, batchId: string, vouchers: Voucher[]): Promise<Batch> {
    await tx.lock(`voucher-batch:${batchId}`);
    const batch = await this.read(batchId, tx);
    if (!isUnfinished(batch)) return batch;
    const fresh = (await this.codes.untaken(tx, vouchers)).slice(0, batch.count - batch.made);
    await tx.insert(
      Voucher,
      fresh.map((each, index) => ({ ...each, number: batch.made + index + 1 })),
    );
    const made = batch.made + fresh.length;
    const readyAt = made === batch.count ? this.clock.now() : null;
    await tx.run(sql`update voucher_batches set made = ${made}, ready_at = ${readyAt} where id = ${batchId}`);
    return { ...batch, made, readyAt };
  }

  /** In random order each voucher would dirty an index page of its own. Neighbours in the index share theirs. */
  private async mintInIndexOrder({ format, codeLength, count, made }: Batch): Promise<Minted[]> {
    const byPrefix = new Map<string, Minted[]>();
    for (let done = made; done < count; done++) {
      if (done % CODES_PER_TURN === 0) await giveWay();
      const minted = this.codes.mint(format as RandomFormat, codeLength);
      const prefix = minted.digest.slice(0, 2);
      const neighbours = byPrefix.get(prefix);
      if (neighbours) neighbours.push(minted);
      else byPrefix.set(prefix, [minted]);
    }
    const ordered: Minted[] = [];
    for (const prefix of [...byPrefix.keys()].sort()) ordered.push(...(byPrefix.get(prefix) ?? []));
    return ordered;
  }

  private async read(id: string, reader = this.db.read): Promise<Batch> {
    return found((await reader.select(Batch, sql`select * from voucher_batches where id = ${id}`))[0], 'batch');
  }
}

function isUnfinished({ readyAt, revokedAt }: Batch): boolean {
  return readyAt === null && revokedAt === null;
}

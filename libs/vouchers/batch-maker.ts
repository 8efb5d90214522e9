import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import { soleSiteOf, type Actor } from '#libs/authority';
import { Database, sql, type Transaction } from '#libs/database';
import { Plans, termsOf } from '#libs/plans';
import { found, Invalid, Unavailable } from '#libs/problems';
import { Clock, MINUTE, newId } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { liveCodesAllowed, randomFormats, shortestLengthFor, type RandomFormat } from './code-format.js';
import { Codes } from './codes.js';
import { Mint } from './mint.js';
import { soldCodes } from './sold-codes.js';
import { Batch } from './voucher.js';
import type { NewBatch } from './voucher-input.js';
import { Vouchers } from './vouchers.js';

const MAX_UNFINISHED = 100;

@Injectable()
export class BatchMaker {
  constructor(
    private readonly db: Database,
    private readonly plans: Plans,
    private readonly sites: Sites,
    private readonly vouchers: Vouchers,
    private readonly codes: Codes,
    private readonly mint: Mint,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  /** Returns once the vouchers exist. Should this node die first, the job finishes them. */
  async create(actor: Actor, input: NewBatch): Promise<Batch> {
    return this.mint.fill((await this.begin(actor, input, MINUTE)).id);
  }

  /** Returns once the vouchers of a batch that was begun exist. */
  async finish(actor: Actor, id: string): Promise<Batch> {
    actor.requireAt('vouchers.manage', found(await this.db.read.findOneBy(Batch, { id }), 'batch').siteIds);
    return this.mint.fill(id);
  }

  /** Returns at once, and leaves the vouchers to a job. The batch's `made` tells its progress. */
  async begin(actor: Actor, input: NewBatch, jobDelayMs = 0): Promise<Batch> {
    const batch = await this.draft(actor, input);
    return this.db.write(async (tx) => {
      await tx.lock('voucher-formats');
      await this.checkBacklog(tx);
      if (batch.format !== 'word') await this.checkRoom(tx, batch.format, batch);
      await tx.insert(Batch, batch);
      const { word, ...after } = input;
      await this.audit.record(tx, actor, {
        action: 'voucher-batch.created',
        siteId: soleSiteOf(batch),
        subject: `voucher-batch:${batch.id}`,
        details: { after },
      });
      if (word !== undefined) return this.takeWord(tx, batch, word);
      await this.mint.schedule(tx, batch.id, this.clock.now() + jobDelayMs);
      return batch;
    });
  }

  private async draft(actor: Actor, input: NewBatch): Promise<Batch> {
    const siteIds = await this.sites.scopeOf(input.sites);
    actor.requireAt('vouchers.manage', siteIds);
    const plan = await this.plans.named(input.plan);
    const { name, format, count, usable, validFrom = null, redeemBy = null } = input;
    if (redeemBy !== null && redeemBy <= this.clock.now()) throw new Invalid({ redeemBy: 'This is in the past.' });
    if (format === 'word' && plan.dataMegabytes !== null)
      throw new Invalid({ plan: 'Everyone would share one data allowance. Choose a plan without one.' });
    return {
      id: newId(),
      name,
      origin: 'staff',
      plan: { ...termsOf(plan), devices: input.devices ?? plan.devices },
      siteIds,
      firstSiteId: siteIds?.[0] ?? null,
      format,
      codeLength: format === 'word' ? 0 : (input.length ?? randomFormats[format].usualLength),
      usable,
      count,
      made: 0,
      validFrom,
      redeemBy,
      createdBy: actor.label,
      createdAt: this.clock.now(),
      readyAt: null,
      revokedAt: null,
      revokeReason: null,
      archivedAt: null,
    };
  }

  private async checkBacklog(tx: Transaction): Promise<void> {
    const unfinished = await tx.all(sql`select id from voucher_batches where ready_at is null and revoked_at is null`);
    if (unfinished.length >= MAX_UNFINISHED)
      throw new Unavailable('Many batches are being made just now. Try again in a minute.');
  }

  /** Counts whole batches, used codes too: an upper bound that needs no scan of the vouchers. */
  async checkRoom(tx: Transaction, format: RandomFormat, { id, codeLength, count }: Batch): Promise<void> {
    const others = await tx.one<{ live: number | null }>(sql`
      select cast(sum(count) as bigint) as live from voucher_batches
      where origin = 'staff' and format = ${format} and code_length = ${codeLength} and id <> ${id}
        and revoked_at is null and (redeem_by is null or redeem_by > ${this.clock.now()})`);
    const live = (others?.live ?? 0) + (await soldCodes(tx, format, codeLength));
    const allowed = liveCodesAllowed(format, codeLength);
    if (live + count <= allowed) return;
    const enough = Math.max(codeLength + 1, shortestLengthFor(format, count));
    throw new Invalid({
      length: `Codes this short could be guessed: at most ${allowed} may be live in the chain, and ${live} already are. Use a length of ${enough} or more.`,
    });
  }

  /** A word that has ended can be used again. The new voucher has a pass of its own, and inherits no device. */
  private async takeWord(tx: Transaction, batch: Batch, word: string): Promise<Batch> {
    const holding = await this.vouchers.findByCode(word, tx);
    if (holding) {
      const { id, status, batch: earlier } = await this.vouchers.lock(tx, holding.id);
      if (earlier.format !== 'word' || status === 'unused' || status === 'active')
        throw new Invalid({ word: 'This word, or one that looks like it, is in use. Choose another.' });
      await tx.run(sql`update vouchers set digest = null where id = ${id}`);
    }
    return this.mint.add(tx, batch.id, [this.codes.voucherFor(this.codes.chosen(word), batch.id)]);
  }
}

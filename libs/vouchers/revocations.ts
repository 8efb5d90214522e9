import { Injectable } from '@nestjs/common';
import { Passes } from '#libs/access';
import { Audit } from '#libs/audit';
import { Actor, soleSiteOf } from '#libs/authority';
import { Database, sql, type Transaction } from '#libs/database';
import { Jobs, type JobQueue } from '#libs/jobs';
import { Clock, giveWay, MINUTE } from '#libs/runtime';
import type { VoucherRecord } from './standing.js';
import { TopUps } from './top-ups.js';
import { holderOf } from './voucher.js';
import { Vouchers } from './vouchers.js';

const REVOKED = 'revoked';
const VOUCHERS_PER_LOOK = 200;
const sweeper = Actor.system('revocation');

@Injectable()
export class Revocations {
  private readonly sweeps: JobQueue<{ batchId: string }>;

  constructor(
    private readonly db: Database,
    private readonly vouchers: Vouchers,
    private readonly passes: Passes,
    private readonly topUps: TopUps,
    private readonly audit: Audit,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.sweeps = jobs.define('vouchers.end-batch', ({ batchId }, { stopping }) => this.endAll(batchId, stopping));
  }

  async revoke(actor: Actor, id: string, reason: string): Promise<VoucherRecord> {
    await this.vouchers.getOwn(actor, id, 'vouchers.manage');
    return this.db.write(async (tx) => {
      await this.revokeIn(tx, actor, id, reason);
      return this.vouchers.lock(tx, id);
    });
  }

  /** For callers that have checked the actor's rights. A second revocation changes nothing. */
  async revokeIn(tx: Transaction, actor: Actor, id: string, reason: string): Promise<void> {
    const voucher = await this.vouchers.lock(tx, id);
    if (voucher.revokedAt !== null) return;
    await tx.run(sql`update vouchers set revoked_at = ${this.clock.now()}, revoke_reason = ${reason} where id = ${id}`);
    await this.audit.record(tx, actor, {
      action: 'voucher.revoked',
      siteId: voucher.soldSiteId ?? soleSiteOf(voucher.batch),
      subject: holderOf(id),
      details: { before: { status: voucher.status }, after: { status: REVOKED } },
      personal: { reason },
    });
    await this.passes.end(tx, actor, holderOf(id), REVOKED);
    await this.topUps.takeBack(tx, actor, voucher);
  }

  /** Logins take no lock on their batch, so a second sweep catches any whose commit overlapped the revocation. */
  async sweep(tx: Transaction, batchId: string): Promise<void> {
    await this.sweeps.enqueue(tx, { batchId });
    await this.sweeps.enqueue(tx, { batchId }, { at: this.clock.now() + MINUTE });
  }

  private async endAll(batchId: string, stopping: AbortSignal): Promise<void> {
    for (let after = 0; ; after += VOUCHERS_PER_LOOK) {
      stopping.throwIfAborted();
      const vouchers = await this.vouchers.where(
        sql`batch_id = ${batchId} and number > ${after} and number <= ${after + VOUCHERS_PER_LOOK}`,
      );
      if (vouchers.length === 0) return;
      for (const { id, pass, spentAt, revokedAt, batch } of vouchers) {
        if (revokedAt === null && (pass?.endedAt === null || spentAt !== null))
          await this.db.write((tx) => this.revokeIn(tx, sweeper, id, batch.revokeReason ?? REVOKED));
      }
      await giveWay();
    }
  }
}

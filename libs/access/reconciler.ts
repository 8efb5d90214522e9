import { Injectable } from '@nestjs/common';
import PQueue from 'p-queue';
import { Database, sql } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { found } from '#libs/problems';
import { Clock, MINUTE, SECOND } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { GatewayAccounts } from './gateway-accounts.js';
import { Passes } from './passes.js';
import { Refusal, refusalFor } from './refusal.js';
import { Settlements } from './settlements.js';
import type { Slot } from './slot.js';

/** Longer than a login can take, with all its looks and repeats. */
const ABANDONED_MS = 30 * SECOND;
/** A gateway that stays silent for this long no longer keeps the guest's other devices from the place. */
const GIVE_UP_MS = 10 * MINUTE;
const BATCH = 200;

/** Settles what a crash or a lost reply left open, by asking the gateway what happened. */
@Injectable()
export class Reconciler {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly passes: Passes,
    private readonly accounts: GatewayAccounts,
    private readonly settlements: Settlements,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.every('access.reconcile', 5 * SECOND, () => this.settleLogins());
  }

  private async settleLogins(): Promise<void> {
    const open = await this.db.read.all<Slot>(sql`
      select * from slots where attempt_at < ${this.clock.now() - ABANDONED_MS} order by attempt_at limit ${BATCH}`);
    await new PQueue({ concurrency: 32 }).addAll(open.map((slot) => () => this.settle(slot)));
  }

  private async settle(slot: Slot): Promise<void> {
    const site = await this.sites.byId(slot.siteId);
    const knock = { site, device: { mac: slot.mac } };
    const reservation = { slot, earlier: slot, pass: found(await this.passes.find(slot.passId), 'pass') };
    const admitted = await this.accounts.hasAdmitted(site, slot).catch(refusalFor);

    if (admitted === true) {
      await this.settlements.confirm(knock, reservation, { by: 'reconciled' });
    } else if (admitted === false) {
      await this.settlements.release(knock, reservation, new Refusal('interrupted'));
    } else if (slot.admittedAt === null && slot.createdAt < this.clock.now() - GIVE_UP_MS) {
      await this.settlements.release(knock, reservation, admitted, { mayBeOnline: true });
    } else {
      // To the back of the line, so that a dead gateway's slots cannot crowd out the rest.
      await this.db.write((tx) =>
        tx.run(sql`update slots set attempt_at = ${this.clock.now()} where id = ${slot.id} and attempt_at is not null`),
      );
    }
  }
}

import { Injectable } from '@nestjs/common';
import { Database, sql } from '#libs/database';
import { InnGateError } from '#libs/inngate';
import { Jobs, type JobQueue } from '#libs/jobs';
import { Clock, HOUR } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { GatewayAccounts } from './gateway-accounts.js';

const BATCH = 200;

/** An `account_add` that arrives after its slot was cleared, or a restored backup, leaves an account that no slot owns. */
@Injectable()
export class Orphans {
  private readonly sweeps: JobQueue<{ siteId: string }>;

  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly accounts: GatewayAccounts,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.sweeps = jobs.define('access.sweep-site', async ({ siteId }: { siteId: string }) => {
      await this.sweep(await sites.byId(siteId)).catch((error: unknown) => {
        // A gateway that is down is swept in the next round.
        if (!(error instanceof InnGateError)) throw error;
      });
    });
    jobs.every('access.sweep', 6 * HOUR, () => this.spreadOverAnHour());
  }

  async sweep(site: Site): Promise<void> {
    const ids = await this.accounts.slotIdsAt(site);
    for (let from = 0; from < ids.length; from += BATCH) {
      const batch = ids.slice(from, from + BATCH);
      const owned = await this.db.read.all<{ id: string }>(sql`select id from slots where id in (${batch})`);
      const orphans = batch.filter((id) => !owned.some((slot) => slot.id === id));
      await this.accounts.delete(
        site,
        orphans.map((id) => ({ id })),
      );
    }
  }

  private async spreadOverAnHour(): Promise<void> {
    const sites = await this.sites.open();
    for (const [index, { id }] of sites.entries()) {
      const at = this.clock.now() + Math.round((HOUR * (index + 1)) / sites.length);
      await this.db.write((tx) => this.sweeps.enqueue(tx, { siteId: id }, { key: id, at }));
    }
  }
}

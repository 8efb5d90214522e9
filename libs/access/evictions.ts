import { Injectable } from '@nestjs/common';
import PQueue from 'p-queue';
import { Database, sql } from '#libs/database';
import { InnGateError } from '#libs/inngate';
import { Jobs } from '#libs/jobs';
import { SECOND } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { Allowances } from './allowances.js';
import { GatewayAccounts } from './gateway-accounts.js';
import { Logouts } from './logouts.js';
import { needsLogout, type Slot } from './slot.js';
import { EVICTION_JOB, Slots } from './slots.js';

const BATCH = 100;
/** Leaves most of a gateway's connections to the guests who are logging in. */
const CALLS_AT_ONCE = 4;
/** By then a logout has landed, even one whose node died or stopped waiting for it. */
const LANDED_MS = 15 * SECOND;
/** By then a login that the gateway took just before the logout has been recorded. */
const RECORDED_MS = SECOND;

/** Logs devices out and deletes their accounts, until the gateway has confirmed it. One job a site. */
@Injectable()
export class Evictions {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly slots: Slots,
    private readonly accounts: GatewayAccounts,
    private readonly allowances: Allowances,
    private readonly logouts: Logouts,
    jobs: Jobs,
  ) {
    jobs.define<{ siteId: string }>(EVICTION_JOB, ({ siteId }, { stopping }) => this.clearSite(siteId, stopping), {
      concurrency: 32,
      firstRetryMs: 2 * SECOND,
      maxRetryMs: 30 * SECOND,
    });
  }

  /** Does at once, for someone who is waiting, what the job would. It says whether it could; if not, the job will. */
  async hurry(slots: Slot[]): Promise<boolean> {
    try {
      await Promise.all(slots.map(async (slot) => this.clear(await this.sites.byId(slot.siteId), [slot])));
      return true;
    } catch (error) {
      if (error instanceof InnGateError || error instanceof LoginUnderWay) return false;
      throw error;
    }
  }

  private async clearSite(siteId: string, stopping: AbortSignal): Promise<void> {
    for (;;) {
      stopping.throwIfAborted();
      // A slot whose login is still open is left to that login, or to the reconciler: either asks for this job again.
      const leaving = await this.db.read.all<Slot>(sql`
        select * from slots
        where site_id = ${siteId} and (evict_at is not null or released_at is not null) and attempt_at is null limit ${BATCH}`);
      if (leaving.length === 0) return;
      await this.clear(await this.sites.byId(siteId), leaving);
    }
  }

  private async clear(site: Site, slots: Slot[]): Promise<void> {
    const calls = new PQueue({ concurrency: CALLS_AT_ONCE });
    const settled = slots.filter(({ attemptAt }) => attemptAt === null);
    if (settled.some(needsLogout)) await this.db.write((tx) => this.logouts.reviewIn(tx, LANDED_MS, site, settled));
    const results = await Promise.allSettled(settled.map((slot) => calls.add(() => this.takeOffline(site, slot))));
    const out = settled.filter((_, index) => results[index]?.status === 'fulfilled');
    const gone = out.filter(({ releasedAt }) => releasedAt !== null);
    await this.accounts.delete(
      site,
      gone.filter(({ gatewayPlan }) => gatewayPlan !== null),
    );

    await this.db.write(async (tx) => {
      for (const { id, releasedAt, evictAt } of out) {
        // Conditional, because a login that ended late may have asked for a new eviction meanwhile.
        const unchanged = sql`id = ${id} and coalesce(evict_at, 0) = ${evictAt ?? 0}`;
        await tx.run(
          releasedAt === null
            ? sql`update slots set evict_at = null where ${unchanged}`
            : sql`delete from slots where ${unchanged}`,
        );
      }
      await this.logouts.reviewIn(tx, RECORDED_MS, site, out);
    });
    for (const result of results) if (result.status === 'rejected') throw result.reason;
  }

  private async takeOffline(site: Site, slot: Slot): Promise<void> {
    if (needsLogout(slot) && !(await this.isOnlineByAnother(site, slot))) await this.accounts.logOut(site, slot.mac);
    if (slot.balanceBytes !== null) await this.allowances.measure(site, slot);
  }

  /** Logouts go by MAC, so they must spare a device that has since been admitted under another pass on the same gateway. */
  private async isOnlineByAnother(site: Site, slot: Slot): Promise<boolean> {
    for (const other of await this.slots.ofDevice(slot.mac)) {
      if (other.id === slot.id || (await this.sites.byId(other.siteId)).gateway.url !== site.gateway.url) continue;
      if (other.attemptAt !== null) throw new LoginUnderWay();
      const isLater = other.admittedAt !== null && other.admittedAt >= (slot.admittedAt ?? slot.createdAt);
      if (isLater && other.evictAt === null && other.loggedOutAt === null) return true;
    }
    return false;
  }
}

class LoginUnderWay extends Error {
  override readonly message = 'The device is logging in under another pass, so whether to log it out is not yet known.';
}

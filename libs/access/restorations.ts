import { Injectable } from '@nestjs/common';
import { Database, sql } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { found } from '#libs/problems';
import { SECOND } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { Admissions } from './admissions.js';
import { GatewayAccounts } from './gateway-accounts.js';
import { Logouts, RESTORE_JOB, type SentLogouts } from './logouts.js';
import { Passes } from './passes.js';
import type { Session } from './session.js';

/** A logout names only a MAC and cannot be called back. One that a new login overtook ends that login, which is then made again. */
@Injectable()
export class Restorations {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly passes: Passes,
    private readonly logouts: Logouts,
    private readonly accounts: GatewayAccounts,
    private readonly admissions: Admissions,
    jobs: Jobs,
  ) {
    jobs.define<SentLogouts>(RESTORE_JOB, (sent) => this.review(sent), { concurrency: 16, maxRetryMs: 60 * SECOND });
  }

  private async review(sent: SentLogouts): Promise<void> {
    const { url } = (await this.sites.byId(sent.siteId)).gateway;
    for (const site of (await this.sites.open()).filter(({ gateway }) => gateway.url === url)) {
      const newer = await this.db.read.all<Pick<Session, 'passId' | 'mac'>>(sql`
        select pass_id, mac from sessions where site_id = ${site.id} and ended_at is null and started_at >= ${sent.since}`);
      for (const { passId, mac } of newer) {
        if (!this.logouts.isAmong(sent, mac) || (await this.accounts.isLoggedIn(site, mac))) continue;
        await this.admissions.admitAgain(site, found(await this.passes.find(passId), 'pass'), mac, 'restored');
      }
    }
  }
}

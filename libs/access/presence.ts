import { Injectable } from '@nestjs/common';
import PQueue from 'p-queue';
import { Database, sql } from '#libs/database';
import { Gateways } from '#libs/gateways';
import { InnGateError } from '#libs/inngate';
import { Jobs } from '#libs/jobs';
import { Clock, SECOND } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { Allowances } from './allowances.js';
import { CHECK_EVERY_MS, type Session } from './session.js';

/** With the pause between rounds, at most 100 calls a second for the whole chain. Beyond that, checks come later. */
const BATCH = 200;
const PAUSE_MS = 2 * SECOND;

/** The gateway reports no logouts, so Foyer asks about each open session in turn, and closes those of devices that left. */
@Injectable()
export class Presence {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly gateways: Gateways,
    private readonly allowances: Allowances,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.every('access.presence', PAUSE_MS, () => this.checkDue());
  }

  private async checkDue(): Promise<void> {
    const due = await this.db.read.all<Session & { balanceBytes: number | null }>(sql`
      select sessions.*, slots.balance_bytes from sessions left join slots on slots.id = sessions.slot_id
      where ended_at is null and check_at <= ${this.clock.now()} order by check_at limit ${BATCH}`);
    if (due.length === 0) return;
    const left = await new PQueue({ concurrency: 8 }).addAll(
      due.map((session) => () => this.hasLeft(session, session.balanceBytes !== null)),
    );

    const now = this.clock.now();
    await this.db.write(async (tx) => {
      await tx.run(
        sql`update sessions set check_at = ${now + CHECK_EVERY_MS} where id in (${due.map(({ id }) => id)})`,
      );
      const gone = due.filter((_, index) => left[index]).map(({ id }) => id);
      await tx.run(
        sql`update sessions set ended_at = ${now}, end_reason = 'left' where id in (${gone}) and ended_at is null`,
      );
    });
  }

  /** A gateway that does not answer closes nobody's session. */
  private async hasLeft({ siteId, mac, passId }: Session, isMetered: boolean): Promise<boolean> {
    const site = await this.sites.byId(siteId);
    try {
      const status = await this.gateways.at(site).devices.status({ mac });
      // A silent device is still logged in and may wake, so one with an allowance stays on the meter.
      const left = !status.connected || !status.loggedIn || (status.failedProbes > 1 && !isMetered);
      if (left && isMetered) await this.allowances.balance(passId, site);
      return left;
    } catch (error) {
      if (error instanceof InnGateError) return false;
      throw error;
    }
  }
}

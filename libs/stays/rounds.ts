import { Injectable } from '@nestjs/common';
import { Database, sql } from '#libs/database';
import { InnGateError } from '#libs/inngate';
import { Jobs, type JobQueue } from '#libs/jobs';
import { Clock, DAY, giveWay, Log, MINUTE, SECOND } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { Follower, thePms } from './follower.js';
import { PmsLink } from './pms-link.js';
import { StayBook } from './stay-book.js';
import { holderOf, Stay } from './stay.js';

const SITES_AT_ONCE = 32;
const CALLS_AT_ONCE = 4;
const STAYS_PER_ROUND = 200;
const SITES_PER_COMMIT = 50;
/** A stay with no device online has nobody to take offline. */
const IDLE_FOLLOW_MS = 15 * MINUTE;
/** So long after its pass has run out, a stay that the PMS has not confirmed is given up. */
const ABANDON_AFTER_MS = 7 * DAY;

type Finding = 'confirmed' | 'skipped' | 'unanswered';

/** Goes round the open stays. The PMS announces nothing and lists one room a call, so each site is polled by a job of its own. */
@Injectable()
export class Rounds {
  private readonly rounds: JobQueue<{ siteId: string }>;

  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly link: PmsLink,
    private readonly book: StayBook,
    private readonly follower: Follower,
    private readonly clock: Clock,
    private readonly log: Log,
    jobs: Jobs,
  ) {
    jobs.every('stays.start-rounds', 20 * SECOND, () => this.startRounds());
    this.rounds = jobs.define('stays.round', ({ siteId }, { stopping }) => this.goRound(siteId, stopping), {
      concurrency: SITES_AT_ONCE,
    });
  }

  private async startRounds(): Promise<void> {
    const due = await this.db.read.all<{ id: string }>(sql`
      select id from sites where exists (
        select 1 from stays where site_id = sites.id and ended_at is null and check_at <= ${this.clock.now()})`);
    for (let from = 0; from < due.length; from += SITES_PER_COMMIT) {
      await this.db.write(async (tx) => {
        for (const { id } of due.slice(from, from + SITES_PER_COMMIT)) {
          await this.rounds.enqueue(tx, { siteId: id }, { key: id });
        }
      });
    }
  }

  private async goRound(siteId: string, stopping: AbortSignal): Promise<void> {
    const site = await this.sites.byId(siteId);
    const due = await this.db.read.select(
      Stay,
      sql`select * from stays where site_id = ${siteId} and ended_at is null and check_at <= ${this.clock.now()}
        order by check_at limit ${STAYS_PER_ROUND}`,
    );
    const seen: Record<Finding, string[]> = { confirmed: [], skipped: [], unanswered: [] };
    for (let from = 0; from < due.length && !stopping.aborted; from += CALLS_AT_ONCE) {
      const batch = due.slice(from, from + CALLS_AT_ONCE);
      const findings = await Promise.all(batch.map((stay) => this.visit(site, stay)));
      findings.forEach((finding, index) => seen[finding].push(batch[index]!.id));
      if (findings.includes('unanswered') && !findings.includes('confirmed')) break;
      await giveWay();
    }
    if (seen.unanswered.length > 0) this.log.warn('the PMS does not answer', { site: site.slug });

    const now = this.clock.now();
    const next = now + (await this.link.settings(site)).followMinutes * MINUTE;
    await this.db.write(async (tx) => {
      await tx.run(sql`update stays set check_at = ${next}, confirmed_at = ${now} where id in (${seen.confirmed})`);
      await tx.run(sql`update stays set check_at = ${next} where id in (${[...seen.skipped, ...seen.unanswered]})`);
    });
  }

  private async visit(site: Site, stay: Stay): Promise<Finding> {
    const now = this.clock.now();
    if (now - stay.confirmedAt < IDLE_FOLLOW_MS && !(await this.isOnline(stay))) return 'skipped';
    try {
      await this.follower.follow(site, stay);
      return 'confirmed';
    } catch (error) {
      if (!(error instanceof InnGateError)) throw error;
      if (now > Math.max(stay.endsAt, stay.confirmedAt) + ABANDON_AFTER_MS) {
        await this.db.write(async (tx) => this.book.end(tx, thePms, await this.book.lock(tx, stay.id), 'unconfirmed'));
      }
      return 'unanswered';
    }
  }

  private async isOnline(stay: Stay): Promise<boolean> {
    const session = await this.db.read.one(sql`
      select 1 from passes join sessions on sessions.pass_id = passes.id
      where passes.holder = ${holderOf(stay)} and sessions.ended_at is null limit 1`);
    return session !== undefined;
  }
}

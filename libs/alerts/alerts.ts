import { Injectable } from '@nestjs/common';
import { AuditEntry, AuditStream } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database, sql, type Transaction } from '#libs/database';
import { Jobs, type JobQueue } from '#libs/jobs';
import { Mail } from '#libs/mail';
import { Preferences } from '#libs/preferences';
import { Clock, MINUTE, Settings } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { Throttle, type Counter } from '#libs/throttle';
import { alertLetter } from './alert-letter.js';
import { alertEventNames, alertSection, type AlertChanges, type AlertSettings } from './alert-settings.js';

/** A broken VPN takes hundreds of gateways down at once. Past this limit, alerts gather for the next letter. */
const LETTERS: Counter = [{ name: 'alert-letters', strikes: 3, windowMs: 5 * MINUTE }, 'chain'];

export type AlertState = AlertSettings & { mailAvailable: boolean };

/** Mails trouble at a site to the addresses that an owner chose. */
@Injectable()
export class Alerts {
  private readonly letters: JobQueue<object>;

  constructor(
    db: Database,
    private readonly preferences: Preferences,
    private readonly mail: Mail,
    private readonly sites: Sites,
    private readonly throttle: Throttle,
    private readonly settings: Settings,
    private readonly clock: Clock,
    stream: AuditStream,
    jobs: Jobs,
  ) {
    stream.follow({ name: 'alerts', actions: alertEventNames, handle: (tx, entries) => this.gather(tx, entries) });
    this.letters = jobs.define('alerts.mail', () => db.write((tx) => this.mailGathered(tx)));
  }

  async state(actor: Actor): Promise<AlertState> {
    actor.requireAt('chain.manage', null);
    return { ...(await this.preferences.get(alertSection, null)), mailAvailable: this.mail.isAvailable };
  }

  async change(actor: Actor, changes: AlertChanges): Promise<AlertState> {
    await this.preferences.change(actor, alertSection, null, changes);
    return this.state(actor);
  }

  private async gather(tx: Transaction, entries: AuditEntry[]): Promise<void> {
    const { recipients, events } = await this.preferences.get(alertSection, null);
    const wanted = entries.filter(({ action, siteId }) => siteId !== null && events.some((event) => event === action));
    if (!this.mail.isAvailable || recipients.length === 0 || wanted.length === 0) return;
    for (const { id } of wanted) await tx.run(sql`insert into unsent_alerts (entry_id) values (${id})`);
    await this.letters.enqueue(tx, {}, { key: 'now' });
  }

  private async mailGathered(tx: Transaction): Promise<void> {
    await tx.lock('alerts');
    const waitMs = await this.throttle.waitMs([LETTERS], tx);
    if (waitMs > 0) {
      const at = this.clock.now() + waitMs;
      return this.letters.enqueue(tx, {}, { key: String(Math.floor(at / MINUTE)), at });
    }
    const taken = await tx.all<{ entryId: number }>(sql`delete from unsent_alerts returning entry_id`);
    const entries = await tx.select(
      AuditEntry,
      sql`select * from audit_entries where id in (${taken.map(({ entryId }) => entryId)}) order by id`,
    );
    const [first, ...others] = await Promise.all(
      entries.map(async (entry) => ({ entry, site: await this.sites.byId(entry.siteId ?? '') })),
    );
    if (!first || !this.mail.isAvailable) return;

    await this.throttle.strike(tx, LETTERS);
    const data = alertLetter(first, others, this.settings.publicUrl);
    for (const to of (await this.preferences.get(alertSection, null)).recipients) {
      await this.mail.send(tx, { to, data, language: 'en' });
    }
  }
}

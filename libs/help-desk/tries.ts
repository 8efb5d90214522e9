import { Injectable } from '@nestjs/common';
import { Audit, AuditEntry } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database, sql, type Sql } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { GuessGuard } from '#libs/logins';
import { Clock, HOUR, type Instant } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { reasonName } from './reasons.js';

/** Only so many entries are read, however few of them are logins at the actor's sites. */
const ENTRIES_READ = 200;
const TRIES_SHOWN = 10;

export interface Try {
  at: Instant;
  site: Site;
  mac: MacAddress | null;
  method: string | null;
  holder: string | null;
  /** Null for a success. */
  reason: string | null;
  words: string;
  /** What the gateway said. */
  cause: string | null;
}

/** The latest logins and failures, for staff who help guests but may not read the audit log. */
@Injectable()
export class Tries {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly guard: GuessGuard,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  ofHolder(actor: Actor, holder: string): Promise<Try[]> {
    return this.latest(actor, sql`subject = ${holder}`);
  }

  ofDevice(actor: Actor, mac: MacAddress): Promise<Try[]> {
    return this.latest(actor, sql`mac = ${mac}`);
  }

  /** Of the last hour. A mistyped code or surname belongs to nobody, so this is how the desk finds it. */
  async failedAt(actor: Actor, slug: string): Promise<Try[]> {
    const { id } = await this.sites.get(actor, slug, 'guests.view');
    return this.latest(actor, sql`site_id = ${id} and at > ${this.clock.now() - HOUR}`, ['login.failed']);
  }

  /** Ends the wait that a device's wrong tries have earned it. */
  async forgive(actor: Actor, slug: string, mac: MacAddress): Promise<void> {
    const site = await this.sites.get(actor, slug, 'guests.help');
    await this.db.write(async (tx) => {
      await this.guard.forgive(tx, { site, device: { mac } });
      await this.audit.record(tx, actor, { action: 'device.forgiven', siteId: site.id, mac });
    });
  }

  private async latest(actor: Actor, which: Sql, actions = ['login.succeeded', 'login.failed']): Promise<Try[]> {
    const held = actor.scope('guests.view', 'site_id');
    const entries = await this.db.read.select(
      AuditEntry,
      sql`
      select * from (select * from audit_entries where ${which} order by at desc, id desc limit ${ENTRIES_READ}) as latest
      where action in (${actions}) and ${held} order by at desc, id desc limit ${TRIES_SHOWN}`,
    );
    return Promise.all(
      entries.map(async ({ at, siteId, mac, method, subject, reason, details }) => ({
        at,
        site: await this.sites.byId(siteId ?? ''),
        mac: mac as MacAddress | null,
        method,
        holder: subject,
        reason,
        words: reason === null ? 'Went online' : reasonName(reason),
        cause: typeof details?.cause === 'string' ? details.cause : null,
      })),
    );
  }
}

import { Injectable } from '@nestjs/common';
import { Audit, AuditEntry } from '#libs/audit';
import type { Actor } from '#libs/authority';
import {
  allOf,
  cursorAt,
  Database,
  olderThan,
  pageOf,
  sql,
  type Page,
  type PageRequest,
  type Sql,
} from '#libs/database';
import { Sites } from '#libs/sites';
import type { AuditFilter } from './audit-filter.js';

/** An entry with its site's slug. */
export type LoggedEntry = AuditEntry & { site: string | null };

/**
 * A partial index is used only by a query that repeats its condition word for word. SQLite cannot tell which index is
 * the narrowest, so the condition is repeated only where no better one applies.
 */
function matching({ from, to, site, actor, action, outcome, subject, mac }: AuditFilter): Sql {
  const ofOneGuest = Boolean(subject ?? mac);
  const byActor = actor && actor.toLowerCase() !== 'guest' && !ofOneGuest;
  const byAction = action && action !== 'login.succeeded' && !ofOneGuest && !(site && action === 'login.failed');
  const byFailure = outcome === 'failure' && !(ofOneGuest || byActor || byAction || site);
  return allOf(
    from !== undefined && sql`at >= ${from}`,
    to !== undefined && sql`at < ${to}`,
    actor && sql`actor = ${/^(key|system):/.test(actor) ? actor : actor.toLowerCase()}`,
    byActor && sql`actor <> 'guest'`,
    action && sql`action = ${action}`,
    byAction && sql`action <> 'login.succeeded'`,
    outcome && sql`outcome <> ${outcome === 'failure' ? 'success' : 'failure'}`,
    byFailure && sql`outcome = 'failure'`,
    subject && sql`subject = ${subject}`,
    mac && sql`mac = ${mac}`,
  );
}

/** Reads the audit log. Entries of no site, such as a change to a plan, are for those who hold the whole chain. */
@Injectable()
export class AuditLog {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly audit: Audit,
  ) {}

  /** Newest first. */
  async list(actor: Actor, filter: AuditFilter, page: PageRequest): Promise<Page<LoggedEntry>> {
    const condition = allOf(await this.scope(actor, filter), matching(filter), olderThan(page, 'at', 'id', 'number'));
    const entries = await this.db.read.select(
      AuditEntry,
      sql`
      select *, (select slug from sites where sites.id = site_id) as site from audit_entries
      where ${condition} order by at desc, id desc limit ${page.limit + 1}`,
    );
    return pageOf(entries as LoggedEntry[], page, ({ at, id }) => cursorAt(at, id));
  }

  /** An export carries guests' addresses out of Foyer, so it is an entry too. */
  async noteExport(actor: Actor, filter: AuditFilter): Promise<void> {
    actor.require('audit.view');
    const { mac, site, ...rest } = filter;
    const siteId = site ? await this.siteId(actor, site) : null;
    await this.db.write((tx) =>
      this.audit.record(tx, actor, { action: 'audit.exported', siteId, mac, details: { filter: rest } }),
    );
  }

  /** Every action that the log holds, found by stepping through the index from one to the next. */
  async actions(actor: Actor): Promise<string[]> {
    actor.require('audit.view');
    const rows = await this.db.read.all<{ name: string }>(sql`
      with recursive actions (name) as (
        select min(action) from audit_entries where action <> 'login.succeeded'
        union all
        select (select min(action) from audit_entries where action <> 'login.succeeded' and action > name)
        from actions where name is not null)
      select name from actions where name is not null`);
    return [...rows.map(({ name }) => name), 'login.succeeded'].sort();
  }

  private async scope(actor: Actor, { site }: AuditFilter): Promise<Sql> {
    const held = actor.scope('audit.view', 'site_id');
    return site ? sql`site_id = ${await this.siteId(actor, site)}` : held;
  }

  private async siteId(actor: Actor, slug: string): Promise<string> {
    const { id } = await this.sites.named(slug);
    actor.requireAt('audit.view', id);
    return id;
  }
}

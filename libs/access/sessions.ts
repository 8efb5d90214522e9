import { Injectable } from '@nestjs/common';
import { Audit, type GuestActor } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { allOf, Database, pageOf, sql, type Page, type PageRequest } from '#libs/database';
import { found } from '#libs/problems';
import { Sites } from '#libs/sites';
import { Evictions } from './evictions.js';
import { Pass } from './pass.js';
import { Passes } from './passes.js';
import { RememberedDevices } from './remembered-devices.js';
import { hasOpenSession, type Session, type Whereabouts } from './session.js';
import { Slots } from './slots.js';

export interface LiveSession extends Session {
  site: string;
  pass: Pass;
}

@Injectable()
export class Sessions {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly remembered: RememberedDevices,
    private readonly evictions: Evictions,
    private readonly audit: Audit,
  ) {}

  find(id: string): Promise<Session | undefined> {
    return this.db.read.one(sql`select * from sessions where id = ${id}`);
  }

  isOnline(whereabouts: Whereabouts): Promise<boolean> {
    return hasOpenSession(this.db.read, whereabouts);
  }

  /** Newest first. */
  ofPass(passId: string, limit = 200): Promise<Session[]> {
    return this.db.read.all(sql`select * from sessions where pass_id = ${passId} order by id desc limit ${limit}`);
  }

  /** Who is online, by site and MAC. */
  async list(actor: Actor, filter: { site?: string }, page: PageRequest): Promise<Page<LiveSession>> {
    const site = filter.site === undefined ? undefined : await this.sites.get(actor, filter.site, 'guests.view');
    const [afterSite = '', afterMac = ''] = page.cursor?.split('_') ?? [];
    const conditions = allOf(
      actor.scope('guests.view', 'site_id'),
      site ? sql`site_id = ${site.id} and mac > ${afterMac}` : sql`(site_id, mac) > (${afterSite}, ${afterMac})`,
    );
    const sessions = await this.db.read.all<Session>(sql`
      select * from sessions where ended_at is null and ${conditions} order by site_id, mac limit ${page.limit + 1}`);
    const passes = await this.db.read.select(
      Pass,
      sql`select * from passes where id in (${sessions.map(({ passId }) => passId)})`,
    );
    const passById = new Map(passes.map((pass) => [pass.id, pass]));
    const live = sessions.map(async (session) => ({
      ...session,
      site: (await this.sites.byId(session.siteId)).slug,
      pass: found(passById.get(session.passId), 'pass'),
    }));
    return pageOf(await Promise.all(live), page, ({ siteId, mac }) => `${siteId}_${mac}`);
  }

  async get(actor: Actor, id: string): Promise<Session> {
    const session = found(await this.find(id), 'session');
    actor.requireAt('guests.view', session.siteId);
    return session;
  }

  /** The pass goes on, and the guest can sign in again. */
  async disconnect(actor: Actor, id: string): Promise<void> {
    const session = await this.get(actor, id);
    actor.requireAt('guests.help', session.siteId);
    if (session.endedAt === null) await this.logOut(actor, session, 'disconnected');
  }

  /** Takes the device offline at every site, to come back only through the form. Says whether this site's gateway has confirmed it. */
  async logOut(who: Actor | GuestActor, { passId, siteId, mac }: Whereabouts, reason: string): Promise<boolean> {
    const { holder, method } = found(await this.passes.find(passId), 'pass');
    const slots = await this.db.write(async (tx) => {
      await tx.lock(holder);
      const held = await tx.one(
        sql`select 1 from slots where pass_id = ${passId} and mac = ${mac} and released_at is null`,
      );
      if (!held) return [];
      // Its other passes too, or the device would be let straight back in under one of them.
      const own = await this.slots.logOut(
        tx,
        sql`mac = ${mac} and logged_out_at is null and (pass_id = ${passId} or site_id = ${siteId})`,
        reason,
      );
      await this.remembered.forget(tx, mac);
      if (own.length > 0)
        await this.audit.record(tx, who, { action: 'logout', siteId, subject: holder, method, reason, mac });
      return own;
    });
    return this.evictions.hurry(slots.filter((slot) => slot.siteId === siteId));
  }
}

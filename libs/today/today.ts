import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { Database, sql } from '#libs/database';
import { GatewayWatch, type GatewayHealth } from '#libs/gateways';
import { Plans } from '#libs/plans';
import { Clock, DAY, type Instant } from '#libs/runtime';
import { Reports, type Revenue } from '#libs/sales';
import { Sites, type Site } from '#libs/sites';
import { HeadCounts } from './head-counts.js';
import { historyOf, stepsOf, type LoginHistory, type Period } from './login-history.js';
import { LoginTallies } from './login-tallies.js';

const GATEWAYS_LISTED = 10;
const SURGES_LISTED = 5;
const SURGES_READ = 500;

export interface Glance {
  /** The sites' own if they share one, and otherwise UTC. */
  timeZone: string;
  devicesOnline: number;
  logins: LoginHistory;
  revenue: Revenue[];
  /** `listed` starts with those that are down. One without `health` has not been probed yet. */
  gateways: { count: number; down: number; listed: { site: Site; health?: GatewayHealth }[] };
  /** Of the last 24 hours, latest first. */
  surges: { site: Site; at: Instant; of: string }[];
}

export interface FirstSteps {
  hasSite: boolean;
  hasGateway: boolean;
  hasPlan: boolean;
}

/** The dashboard's figures. None is read from a table that grows with the chain's history. */
@Injectable()
export class Today {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly plans: Plans,
    private readonly tallies: LoginTallies,
    private readonly heads: HeadCounts,
    private readonly reports: Reports,
    private readonly watch: GatewayWatch,
    private readonly clock: Clock,
  ) {}

  /** At one site, or at all of the actor's. */
  async glance(actor: Actor, { site: slug, period }: { site?: string; period: Period }): Promise<Glance> {
    actor.require('guests.view');
    const site = slug === undefined ? undefined : await this.sites.get(actor, slug, 'guests.view');
    const sites = site ? [site] : await this.sites.heldBy(actor);
    const siteIds = site ? [site.id] : actor.siteIds;
    const firstZone = sites[0]?.timeZone ?? 'UTC';
    const timeZone = sites.every((each) => each.timeZone === firstZone) ? firstZone : 'UTC';
    const steps = stepsOf(period, timeZone, this.clock.now());
    return {
      timeZone,
      devicesOnline: await this.heads.at(siteIds),
      logins: historyOf(steps, await this.tallies.since(siteIds, steps[0] ?? 0)),
      revenue: await this.reports.today(actor, site?.id),
      gateways: await this.gateways(actor, sites),
      surges: await this.surges(sites),
    };
  }

  /** How far the set-up has come. Nothing once a guest has been online, or for someone who cannot set up. */
  async firstSteps(actor: Actor): Promise<FirstSteps | undefined> {
    if (!actor.may('sites.connect') || (await this.db.read.one(sql`select 1 from sessions limit 1`))) return undefined;
    return {
      hasSite: (await this.sites.open()).length > 0,
      hasGateway: (await this.db.read.one(sql`select 1 from gateway_health where state = 'up' limit 1`)) !== undefined,
      hasPlan: (await this.plans.offered()).length > 0,
    };
  }

  private async gateways(actor: Actor, sites: Site[]): Promise<Glance['gateways']> {
    const rows = await this.db.read.all<{ siteId: string }>(
      sql`select site_id from gateway_health where state = 'down'`,
    );
    const downIds = new Set(rows.map(({ siteId }) => siteId));
    const down = sites.filter(({ id }) => downIds.has(id));
    const listed = [...new Set([...down, ...sites.slice(0, GATEWAYS_LISTED)])].slice(0, GATEWAYS_LISTED);
    const health = await this.watch.of(actor, listed);
    return {
      count: sites.length,
      down: down.length,
      listed: listed.map((site) => ({ site, health: health.get(site.id) })),
    };
  }

  private async surges(sites: Site[]): Promise<Glance['surges']> {
    // The second condition lets the query use the index of actions, which leaves out successful logins.
    const entries = await this.db.read.all<{ siteId: string; at: Instant; reason: string }>(sql`
      select site_id, at, reason from audit_entries
      where action = 'site.surge' and action <> 'login.succeeded' and at > ${this.clock.now() - DAY}
      order by at desc limit ${SURGES_READ}`);
    const surges: Glance['surges'] = [];
    for (const { siteId, at, reason } of entries) {
      const site = sites.find(({ id }) => id === siteId);
      if (site && !surges.some((surge) => surge.site === site)) surges.push({ site, at, of: reason });
      if (surges.length === SURGES_LISTED) break;
    }
    return surges;
  }
}

import { Injectable } from '@nestjs/common';
import { Audit, type Happening } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Caches, Database, sql, type Transaction } from '#libs/database';
import { GatewayRefused, InnGateError, UntrustedCertificate, type GatewayPlan, type InnGate } from '#libs/inngate';
import { Clock, type Instant } from '#libs/runtime';
import type { Site } from '#libs/sites';
import { GatewayHealth } from './gateway-health.js';
import { attempt, troubleOf } from './trouble.js';

const probe = Actor.system('probe');

/** What one call showed of a gateway. */
export interface Sighting {
  plans: GatewayPlan[] | InnGateError;
  latencyMs: number;
  clockOffsetMs: number;
}

/** Listing the plans tests the route, the certificate and the password at once. */
export async function sight(client: InnGate): Promise<Sighting> {
  const startedAt = performance.now();
  const plans = await attempt(client.plans.list());
  return { plans, latencyMs: Math.round(performance.now() - startedAt), clockOffsetMs: client.clockOffsetMs };
}

/** A refusal is an answer: the gateway that gives one is up. */
export function outageIn({ plans }: Sighting): InnGateError | undefined {
  return plans instanceof InnGateError && !(plans instanceof GatewayRefused) ? plans : undefined;
}

/** Keeps each gateway's health, and audits each change of it once. */
@Injectable()
export class GatewayWatch {
  constructor(
    private readonly db: Database,
    private readonly caches: Caches,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  /** Of every site that has been probed, archived ones too, by site id. For jobs and metrics. */
  async all(): Promise<Map<string, GatewayHealth>> {
    return bySite(await this.db.read.all<GatewayHealth>(sql`select * from gateway_health`));
  }

  /** Of these sites, by site id. One that has not been probed yet is absent. */
  async of(actor: Actor, sites: readonly { id: string }[]): Promise<Map<string, GatewayHealth>> {
    return bySite(
      await this.db.read.all<GatewayHealth>(sql`
        select * from gateway_health
        where site_id in (${sites.map(({ id }) => id)}) and ${actor.scope('sites.view', 'site_id')}`),
    );
  }

  async record(site: Site, sighting: Sighting): Promise<void> {
    const siteId = site.id;
    await this.db.write(async (tx) => {
      await tx.lock(`gateway-health:${siteId}`);
      const before = await tx.one<GatewayHealth>(sql`select * from gateway_health where site_id = ${siteId}`);
      const after = healthAfter(site, before, sighting, this.clock.now());
      await tx.run(sql`delete from gateway_health where site_id = ${siteId}`);
      await tx.insert(GatewayHealth, after);
      for (const happening of news(site, before, after)) {
        await this.audit.record(tx, probe, { ...happening, siteId, subject: `site:${site.slug}` });
      }
      if (!(sighting.plans instanceof InnGateError)) await this.keepPlans(tx, siteId, sighting.plans);
    });
  }

  private async keepPlans(tx: Transaction, siteId: string, plans: GatewayPlan[]): Promise<void> {
    const changed = await tx.run(sql`
      insert into gateway_plan_lists (site_id, plans) values (${siteId}, ${JSON.stringify(plans)})
      on conflict (site_id) do update set plans = excluded.plans where gateway_plan_lists.plans <> excluded.plans`);
    if (changed) await this.caches.changed(tx, 'gateway-plans');
  }
}

function bySite(rows: GatewayHealth[]): Map<string, GatewayHealth> {
  return new Map(rows.map((row) => [row.siteId, row]));
}

function healthAfter(site: Site, before: GatewayHealth | undefined, sighting: Sighting, now: Instant): GatewayHealth {
  const outage = outageIn(sighting);
  const state = outage ? 'down' : 'up';
  const dated = {
    siteId: site.id,
    state,
    since: before?.state === state ? before.since : now,
    checkedAt: now,
  } as const;
  if (!outage) {
    const { latencyMs, clockOffsetMs } = sighting;
    return { ...dated, reportedAt: null, reason: null, detail: null, latencyMs, clockOffsetMs, untrustedSha256: null };
  }
  const { detail, remedy } = troubleOf(outage);
  const stranger = outage instanceof UntrustedCertificate ? outage.fingerprintSha256 : undefined;
  // A new site whose certificate nobody has confirmed yet is being set up, and should wake nobody.
  const beingSetUp = stranger !== undefined && site.gateway.certificateSha256 === null && before?.state !== 'up';
  return {
    ...dated,
    reportedAt: before?.reportedAt ?? (beingSetUp ? null : now),
    reason: outage.kind,
    detail: `${detail} ${remedy}`,
    latencyMs: null,
    clockOffsetMs: null,
    untrustedSha256: (beingSetUp ? undefined : stranger) ?? before?.untrustedSha256 ?? null,
  };
}

function* news(site: Site, before: GatewayHealth | undefined, after: GatewayHealth): Generator<Happening> {
  const { untrustedSha256: presented, reportedAt, reason, detail } = after;
  if (presented !== null && presented !== before?.untrustedSha256) {
    const details = { pinned: site.gateway.certificateSha256, presented };
    yield { action: 'gateway.certificate-changed', outcome: 'failure', details };
  }
  if (reportedAt && !before?.reportedAt) {
    yield { action: 'gateway.down', outcome: 'failure', reason: reason ?? undefined, details: { detail } };
  }
  if (!reportedAt && before?.reportedAt) {
    yield { action: 'gateway.up', details: { downSeconds: Math.round((after.since - before.since) / 1000) } };
  }
}

import { Injectable } from '@nestjs/common';
import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client';
import { Audit } from '#libs/audit';
import { Database } from '#libs/database';
import { GatewayHealth, Gateways } from '#libs/gateways';
import { JobStore } from '#libs/jobs';
import { Sites } from '#libs/sites';

const LOGINS: Partial<Record<string, string>> = { 'login.succeeded': 'success', 'login.failed': 'failure' };

/** Counters are this node's own. The state of gateways and jobs comes from the database, and is the same on every node. */
@Injectable()
export class Metrics {
  readonly registry = new Registry();
  private readonly logins = new Counter({
    name: 'foyer_logins_total',
    help: 'Logins and refusals.',
    labelNames: ['site', 'method', 'outcome'],
    registers: [this.registry],
  });
  private readonly calls = new Histogram({
    name: 'foyer_gateway_call_seconds',
    help: 'How long gateway calls took.',
    labelNames: ['site'],
    buckets: [0.025, 0.1, 0.25, 1, 4],
    registers: [this.registry],
  });
  private readonly failures = new Counter({
    name: 'foyer_gateway_failures_total',
    help: 'Gateway calls that got no proper answer.',
    labelNames: ['site', 'kind'],
    registers: [this.registry],
  });
  private readonly up = new Gauge({
    name: 'foyer_gateway_up',
    help: "Whether the gateway's latest probe worked.",
    labelNames: ['site'],
    registers: [this.registry],
  });
  private readonly backlog = new Gauge({
    name: 'foyer_jobs',
    help: 'Jobs that are due, being retried, or given up.',
    labelNames: ['kind', 'state'],
    registers: [this.registry],
  });
  private readonly database = new Gauge({
    name: 'foyer_database_up',
    help: 'Whether this scrape could read the database.',
    registers: [this.registry],
  });
  private hasBeenScraped = false;

  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly jobs: JobStore,
    audit: Audit,
    gateways: Gateways,
  ) {
    audit.listen(({ action, siteId, method = 'none' }) => {
      const outcome = LOGINS[action];
      if (outcome && siteId)
        sites.byId(siteId).then(
          ({ slug }) => this.logins.inc({ site: slug, method, outcome }),
          () => undefined,
        );
    });
    gateways.listen(({ slug: site }, { durationMs, outcome }) => {
      this.calls.observe({ site }, durationMs / 1000);
      if (outcome !== 'ok' && outcome !== 'refused') this.failures.inc({ site, kind: outcome });
    });
  }

  async scrape(): Promise<string> {
    // Watching the event loop and the collector has a cost, which an installation without Prometheus is spared.
    if (!this.hasBeenScraped) collectDefaultMetrics({ register: this.registry });
    this.hasBeenScraped = true;
    await this.readDatabase().then(
      () => this.database.set(1),
      () => this.database.set(0),
    );
    return this.registry.metrics();
  }

  private async readDatabase(): Promise<void> {
    const [sites, healths, backlog] = await Promise.all([
      this.sites.open(),
      this.db.read.find(GatewayHealth),
      this.jobs.backlog(),
    ]);
    const states = new Map(healths.map(({ siteId, state }) => [siteId, state]));
    this.up.reset();
    for (const { id, slug } of sites) if (states.has(id)) this.up.set({ site: slug }, Number(states.get(id) === 'up'));
    this.backlog.reset();
    for (const { kind, ...counts } of backlog)
      for (const [state, count] of Object.entries(counts)) this.backlog.set({ kind, state }, count);
  }
}

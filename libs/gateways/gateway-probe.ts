import { isDeepStrictEqual } from 'node:util';
import { Injectable } from '@nestjs/common';
import PQueue from 'p-queue';
import { Jobs } from '#libs/jobs';
import { Clock, Log, MINUTE, SECOND } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { GatewayWatch, outageIn, sight } from './gateway-watch.js';
import { Gateways } from './gateways.js';

export const PROBE_EVERY_MS = MINUTE;
export const PROBES_AT_ONCE = 32;
/** Handshakes run on the event loop, and a burst of them would hold up guests' logins. */
const START_GAP_MS = 10;

/** Looks at every open site's gateway about once a minute. */
@Injectable()
export class GatewayProbe {
  constructor(
    jobs: Jobs,
    private readonly sites: Sites,
    private readonly gateways: Gateways,
    private readonly watch: GatewayWatch,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    jobs.every('gateway-probe', 10 * SECOND, (stopping) => this.round(stopping));
  }

  private async round(stopping: AbortSignal): Promise<void> {
    const health = await this.watch.all();
    const dueBy = this.clock.now() - PROBE_EVERY_MS;
    const knownDown = ({ id }: Site): boolean => health.get(id)?.state === 'down';
    // Those known to be down go last: each may take a whole deadline, and the rest should not wait behind them.
    const due = (await this.sites.open())
      .filter(({ id }) => (health.get(id)?.checkedAt ?? dueBy) <= dueBy)
      .sort((a, b) => Number(knownDown(a)) - Number(knownDown(b)));
    const queue = new PQueue({ concurrency: PROBES_AT_ONCE, interval: START_GAP_MS, intervalCap: 1 });
    for (const site of due) {
      await queue.onEmpty();
      if (stopping.aborted) break;
      queue
        .add(() => this.probe(site, knownDown(site)))
        .catch((error: unknown) => this.log.warn('cannot probe a gateway', { site: site.slug, error }));
    }
    await queue.onIdle();
  }

  private async probe(site: Site, knownDown: boolean): Promise<void> {
    const sighting = await this.gateways.afresh(site, async (client) => {
      const first = await sight(client);
      // One lost packet should wake nobody.
      return outageIn(first)?.kind === 'unreachable' && !knownDown ? sight(client) : first;
    });
    // A round is long, and what it saw under settings that have since been mended is no news.
    const { gateway, sealedSecrets } = await this.sites.byId(site.id);
    if (sealedSecrets === site.sealedSecrets && isDeepStrictEqual(gateway, site.gateway))
      await this.watch.record(site, sighting);
  }
}

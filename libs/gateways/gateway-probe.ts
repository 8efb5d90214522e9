import { Injectable } from '@nestjs/common';
import { Jobs } from '#libs/jobs';
import { Clock, Log, MINUTE, SECOND } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { GatewayWatch, outageIn, sight } from './gateway-watch.js';
import { Gateways } from './gateways.js';

export const PROBE_EVERY_MS = MINUTE;
export const PROBES_AT_ONCE = 32;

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
    const waiting = (await this.sites.open())
      .filter(({ id }) => (health.get(id)?.checkedAt ?? dueBy) <= dueBy)
      .sort((a, b) => Number(knownDown(a)) - Number(knownDown(b)))
      .values();
    const takeTurns = async (): Promise<void> => {
      for (const site of waiting) {
        // A turn of the event loop before each handshake keeps guests' requests moving.
        await new Promise(setImmediate);
        if (stopping.aborted) return;
        await this.probe(site, knownDown(site)).catch((error: unknown) =>
          this.log.warn('cannot probe a gateway', { site: site.slug, error }),
        );
      }
    };
    await Promise.all(Array.from({ length: PROBES_AT_ONCE }, takeTurns));
  }

  private async probe(site: Site, knownDown: boolean): Promise<void> {
    const sighting = await this.gateways.afresh(site, async (client) => {
      const first = await sight(client);
      // One lost packet should wake nobody.
      return outageIn(first)?.kind === 'unreachable' && !knownDown ? sight(client) : first;
    });
    await this.watch.record(site, sighting);
  }
}

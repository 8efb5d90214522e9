import { Injectable } from '@nestjs/common';
import { FreedDevices, Refusal, Slots } from '#libs/access';
import type { Reader } from '#libs/database';
import { Clock, DAY } from '#libs/runtime';
import type { Holding } from './holding.js';

/**
 * Swaps and removals share one count, since a removal and a login make a swap. It covers the last 24 hours rather than
 * a site's day, because a pass roams between time zones.
 */
@Injectable()
export class SwapQuota {
  constructor(
    private readonly freed: FreedDevices,
    private readonly slots: Slots,
    private readonly clock: Clock,
  ) {}

  /** Only the answer given under the holder's lock is binding. */
  async refusal({ site, pass }: Holding, reader?: Reader): Promise<Refusal | undefined> {
    const { swapsPerDay } = site.knownDevices;
    if (swapsPerDay === 0) return new Refusal('swaps-off');
    const now = this.clock.now();
    const underWay = (await this.slots.of(pass.id, reader)).filter(({ replaces }) => replaces !== null).map(() => now);
    const oldest = [...underWay, ...(await this.freed.byGuestSince(pass.id, now - DAY, reader))][swapsPerDay - 1];
    return oldest === undefined ? undefined : new Refusal('swap-limit', { times: { from: oldest + DAY } });
  }
}

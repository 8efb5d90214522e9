import { Injectable } from '@nestjs/common';
import type { Transaction } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { Jobs, type JobQueue } from '#libs/jobs';
import { Clock, type Instant } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import type { Site } from '#libs/sites';
import { needsLogout, type Slot } from './slot.js';

export const RESTORE_JOB = 'access.restore';

export interface SentLogouts {
  siteId: string;
  /** When the first of them was asked for. */
  since: Instant;
  /** Digests, so that an erased guest's MAC is not kept in a job. */
  devices: string[];
}

/** Commits which devices are being logged out, so that `Restorations` can look at them afterwards. */
@Injectable()
export class Logouts {
  private readonly restorations: JobQueue<SentLogouts>;

  constructor(
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.restorations = jobs.queue(RESTORE_JOB);
  }

  async reviewIn(tx: Transaction, delayMs: number, site: Site, slots: Slot[]): Promise<void> {
    const evicted = slots.filter(needsLogout);
    if (evicted.length === 0) return;
    const since = Math.min(...evicted.map(({ evictAt }) => evictAt));
    const sent = { siteId: site.id, since, devices: evicted.map(({ mac }) => this.digest(mac)) };
    await this.restorations.enqueue(tx, sent, { at: this.clock.now() + delayMs });
  }

  isAmong({ devices }: SentLogouts, mac: MacAddress): boolean {
    return devices.includes(this.digest(mac));
  }

  private digest(mac: MacAddress): string {
    return this.keyring.digest('logged-out-device', mac);
  }
}

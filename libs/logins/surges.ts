import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import { Actor } from '#libs/authority';
import type { Transaction } from '#libs/database';
import { MINUTE } from '#libs/runtime';
import type { Site } from '#libs/sites';
import { Throttle, type Limit } from '#libs/throttle';

const limits = {
  failures: { name: 'site-failures', strikes: 100, windowMs: 10 * MINUTE },
  'free-passes': { name: 'site-free-passes', strikes: 300, windowMs: 10 * MINUTE },
} satisfies Record<string, Limit>;

/** A guesser can change MAC at will, which shows only in the site's totals. A surge slows and alerts; it locks nobody out. */
@Injectable()
export class Surges {
  constructor(
    private readonly throttle: Throttle,
    private readonly audit: Audit,
  ) {}

  async count(tx: Transaction, site: Site, what: keyof typeof limits): Promise<void> {
    const limit = limits[what];
    if ((await this.throttle.strike(tx, [limit, site.id])) !== limit.strikes) return;
    const details = { count: limit.strikes, withinMinutes: limit.windowMs / MINUTE };
    await this.audit.record(tx, Actor.system('throttle'), {
      action: 'site.surge',
      siteId: site.id,
      subject: `site:${site.slug}`,
      reason: what,
      details,
    });
  }

  async isOn(site: Site): Promise<boolean> {
    return (await this.throttle.waitMs(Object.values(limits).map((limit) => [limit, site.id]))) > 0;
  }
}

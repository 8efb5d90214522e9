import { Injectable } from '@nestjs/common';
import { Database } from '#libs/database';
import { Problem } from '#libs/problems';
import { HOUR, MINUTE, SECOND } from '#libs/runtime';
import { Throttle, type Counter, type Limit } from '#libs/throttle';

const growing = { strikes: 5, windowMs: HOUR, waits: { firstMs: 30 * SECOND, maxMs: 15 * MINUTE } };

export const limits = {
  account: { name: 'staff.account', ...growing },
  knownBrowser: { name: 'staff.browser', ...growing },
  code: { name: 'staff.code', ...growing },
  ownPassword: { name: 'staff.own-password', ...growing },
  address: {
    name: 'staff.address',
    strikes: 30,
    windowMs: 15 * MINUTE,
    waits: { firstMs: 10 * SECOND, maxMs: 5 * MINUTE },
  },
} satisfies Record<string, Limit>;

@Injectable()
export class Tries {
  constructor(
    private readonly db: Database,
    private readonly throttle: Throttle,
  ) {}

  /**
   * Counts a try before it is judged, so that guesses sent all at once are held to the limit too; the caller forgives a
   * right one. `others` can impose a wait but are not counted.
   */
  async spend(counter: Counter, others: Counter[] = []): Promise<void> {
    const waitMs = (): Promise<number> => this.throttle.waitMs([counter, ...others]);
    if ((await waitMs()) === 0 && (await this.db.write((tx) => this.throttle.take(tx, [counter])))) return;
    const seconds = Math.max(1, Math.ceil((await waitMs()) / SECOND));
    const wait = seconds > 90 ? `${Math.ceil(seconds / 60)} minutes` : `${seconds} second${seconds > 1 ? 's' : ''}`;
    throw new Problem(429, 'throttled', `Too many tries. Wait ${wait}, then try again.`);
  }
}

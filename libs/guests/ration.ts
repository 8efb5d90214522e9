import { Refusal } from '#libs/access';
import type { Database } from '#libs/database';
import type { Counter, Throttle } from '#libs/throttle';

/** Counts one use, right or wrong, or refuses it with the wait. */
export function ration(db: Database, throttle: Throttle, counter: Counter): Promise<Refusal | undefined> {
  return db.write(async (tx) =>
    (await throttle.take(tx, [counter]))
      ? undefined
      : new Refusal('throttled', { waitMs: await throttle.waitMs([counter], tx) }),
  );
}

import { Refusal } from '#libs/access';
import type { Log } from '#libs/runtime';
import type { GuestCall } from './guest-call.js';

/** A login is several gateway calls, each with a deadline of its own. The guest gets an answer within five seconds in all. */
const PATIENCE_MS = 4500;

/** Work that takes longer goes on, and is settled as usual. The guest's next try picks it up. */
export function inTime<T>(call: GuestCall, work: Promise<T>, log: Log): Promise<T | Refusal> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      resolve(new Refusal('gateway-down', { outage: true }));
      work.catch((error: unknown) =>
        log.error('a login failed after its guest was answered', { requestId: call.request.id, error }),
      );
    }, PATIENCE_MS - call.reply.elapsedTime);
    void work.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

import { setTimeout as sleep } from 'node:timers/promises';
import { SECOND, type Log } from '#libs/runtime';
import type { StaffLinks } from '#libs/staff';

const RETRY_MS = 2 * SECOND;

/** Prints the link that makes the first owner, if there is none. The node is serving by now, so it waits out an outage. */
export async function offerSetupLink(links: StaffLinks, log: Log, stopped: Promise<void>): Promise<void> {
  const givesUp = stopped.then(() => true);
  do {
    try {
      const link = await links.forFirstOwner();
      // The link is a credential, so it stays out of the log on standard output.
      if (link)
        console.error(`\nFoyer has no owner yet. To become it, open this link within a day:\n\n  ${link.url}\n`);
      return;
    } catch (error) {
      log.warn('cannot tell whether Foyer needs an owner', { error });
    }
  } while (!(await Promise.race([givesUp, sleep(RETRY_MS, false)])));
}

import { availableParallelism } from 'node:os';
import { Injectable } from '@nestjs/common';
import * as argon2 from '@node-rs/argon2';
import PQueue from 'p-queue';
import { Unavailable } from '#libs/problems';
import { Cohorts } from './cohorts.js';
import { BCRYPT, hashFault, OWN_COST, OWN_PREFIX } from './hash-format.js';

// One more than there are cores, so that none idles while the event loop hands out the next hash. More than libuv's
// threads would queue there, ahead of file and DNS work.
const AT_ONCE = Math.min(availableParallelism() + 1, Number(process.env.UV_THREADPOOL_SIZE) || 4);
/** A few seconds' work. */
export const MAX_WAITING_HASHES = 128 * AT_ONCE;

/** Costs what a real hash costs, and matches no password. */
const NOBODYS_HASH = `${OWN_PREFIX}${'A'.repeat(22)}$${'A'.repeat(43)}`;

/** Keyboards differ in how they compose the same characters. */
const normalised = (password: string): string => password.normalize('NFKC');

async function matches(hash: string, password: string): Promise<boolean> {
  const verified = BCRYPT.test(hash)
    ? (await import('@node-rs/bcrypt')).verify(password, hash)
    : argon2.verify(hash, password);
  // An imported hash can have the right shape and still not decode.
  return verified.catch(() => false);
}

/** Another system will have hashed the password as it was typed. */
async function matchesAnySpelling(hash: string, password: string): Promise<boolean> {
  for (const spelling of new Set([normalised(password), password])) if (await matches(hash, spelling)) return true;
  return false;
}

/** Hashes and checks passwords off the event loop. Never call it inside a transaction. */
@Injectable()
export class Passwords {
  private readonly queue = new PQueue({ concurrency: AT_ONCE });
  private readonly bulk = new PQueue({ concurrency: Math.max(1, Math.min(availableParallelism(), AT_ONCE) - 1) });
  private readonly cohorts = new Cohorts();
  private checks = 0;

  /** Throws `Unavailable` at once when too many are waiting. */
  hash(password: string): Promise<string> {
    return this.inTurn(() => argon2.hash(normalised(password), OWN_COST));
  }

  /** For imports: leaves a core free and gives way to every login. Await a few dozen at a time, not a whole file. */
  hashInBulk(password: string): Promise<string> {
    return this.bulk.add(() => this.queue.add(() => argon2.hash(normalised(password), OWN_COST), { priority: -1 }));
  }

  /** With no hash, as for an unknown user, it takes as long to say no. Throws `Unavailable` as `hash` does. */
  async verify(hash: string | null | undefined, password: string): Promise<boolean> {
    const usable = hash && !hashFault(hash) ? hash : NOBODYS_HASH;
    this.checks++;
    const isRight = await this.inTurn(() => matchesAnySpelling(usable, password)).finally(() => this.checks--);
    await this.cohorts.join({ moreToCome: this.checks > AT_ONCE + 1 });
    return isRight;
  }

  private async inTurn<T>(work: () => Promise<T>): Promise<T> {
    if (this.queue.size >= MAX_WAITING_HASHES) {
      throw new Unavailable('Too many passwords are waiting to be checked. Try again in a moment.');
    }
    return this.queue.add(work);
  }
}

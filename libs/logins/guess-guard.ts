import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { LoginLog, Refusal, type Claimant, type Visit } from '#libs/access';
import { Database, sql, type Transaction } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { Clock, DAY, HOUR, MINUTE, SECOND, Turns } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { Throttle, type Counter, type Limit } from '#libs/throttle';
import { KnownRefusal, type Verdict } from './login-method.js';
import { Surges } from './surges.js';

const perDevice: Limit = {
  name: 'device',
  strikes: 10,
  windowMs: 15 * MINUTE,
  waits: { firstMs: 30 * SECOND, maxMs: 15 * MINUTE },
};
/** Short, because anyone can aim at an account or a room that is not theirs. */
const perTarget: Limit = {
  name: 'target',
  strikes: 10,
  windowMs: 15 * MINUTE,
  waits: { firstMs: 10 * SECOND, maxMs: 2 * MINUTE },
};
const TRUSTED_MS = 30 * DAY;
const SURGE_PAUSE_MS = 2 * SECOND;
const MAX_IN_LINE = 64;

/** A device that has a ticket may have no SID any more. */
type Guesser = Omit<Visit, 'sid'>;

const counterOf = ({ site, device }: Guesser): Counter => [perDevice, `${site.id} ${device.mac}`];

export interface Guess {
  method?: string;
  target?: string;
  isWeak?: boolean;
}

/** A whole hotel shares one IP address, so guesses are counted by device and by what they aim at, never by address. */
@Injectable()
export class GuessGuard {
  private readonly turns = new Turns();

  constructor(
    private readonly db: Database,
    private readonly throttle: Throttle,
    private readonly surges: Surges,
    private readonly log: LoginLog,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.forgetExpired('trusted_devices', HOUR);
  }

  /** Runs a check of credentials, unless the guesser must wait. A refusal is counted and audited. */
  async check<T extends Verdict | object>(
    visit: Guesser,
    guess: Guess,
    check: () => Promise<T | Refusal>,
  ): Promise<T | Refusal> {
    const device = counterOf(visit);
    const isTrusted = guess.target !== undefined && (await this.isTrusted(visit, guess.target));
    const counters: Counter[] =
      guess.target === undefined || isTrusted ? [device] : [device, [perTarget, guess.target]];

    return this.inTurn(counters, visit, guess, async () => {
      const waitMs = await this.throttle.waitMs(counters);
      if (waitMs > 0) return this.refuse(visit, guess, new Refusal('throttled', { waitMs }), []);
      if (guess.isWeak && !isTrusted && (await this.surges.isOn(visit.site))) await sleep(SURGE_PAUSE_MS);

      const verdict = await check();
      if (verdict instanceof Refusal) return this.refuse(visit, guess, verdict, verdict.details.outage ? [] : counters);
      if (guess.target !== undefined && !isTrusted) this.trust(visit, guess.target);
      return verdict;
    });
  }

  /** The wait that the device's own wrong guesses have earned it. */
  waitMs(guesser: Guesser): Promise<number> {
    return this.throttle.waitMs([counterOf(guesser)]);
  }

  forgive(tx: Transaction, guesser: Guesser): Promise<void> {
    return this.throttle.forgive(tx, counterOf(guesser));
  }

  /** Guesses sent all at once would each be checked before the first was counted. */
  private inTurn<T>(
    [counter, ...rest]: Counter[],
    visit: Guesser,
    guess: Guess,
    work: () => Promise<T | Refusal>,
  ): Promise<T | Refusal> {
    if (!counter) return work();
    const key = `${counter[0].name} ${counter[1]}`;
    if (this.turns.length(key) >= MAX_IN_LINE)
      return this.refuse(visit, guess, new Refusal('throttled', { waitMs: 5 * SECOND }), []);
    return this.turns.take(key, () => this.inTurn(rest, visit, guess, work));
  }

  private async refuse(visit: Guesser, { method }: Guess, refusal: Refusal, strikes: Counter[]): Promise<Refusal> {
    const claimant: Claimant = { method, ...(refusal instanceof KnownRefusal && refusal.claimant) };
    await this.db.write(async (tx) => {
      for (const counter of strikes) await this.throttle.strike(tx, counter);
      if (strikes.length > 0) await this.surges.count(tx, visit.site, 'failures');
      await this.log.failed(tx, visit, claimant, refusal);
    });
    return refusal;
  }

  /** A device that has proved itself for an account or a room is spared the waits that others bring upon it. */
  private async isTrusted(visit: Guesser, target: string): Promise<boolean> {
    const id = this.trustId(visit, target);
    return (
      (await this.db.read.one(
        sql`select 1 from trusted_devices where id = ${id} and expires_at > ${this.clock.now()}`,
      )) !== undefined
    );
  }

  /** Not waited for, so that it shares the commit of the login that follows. That login reports a database that fails. */
  private trust(visit: Guesser, target: string): void {
    const trusting = this.db.write((tx) =>
      tx.run(sql`
        insert into trusted_devices (id, expires_at) values (${this.trustId(visit, target)}, ${this.clock.now() + TRUSTED_MS})
        on conflict (id) do update set expires_at = excluded.expires_at`),
    );
    trusting.catch(() => undefined);
  }

  private trustId({ device }: Guesser, target: string): string {
    return this.keyring.digest('trusted-device', `${device.mac} ${target}`);
  }
}

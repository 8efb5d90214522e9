import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Database, type Transaction } from '#libs/database';
import { Passwords } from '#libs/passwords';
import { Invalid } from '#libs/problems';
import { Throttle, type Counter } from '#libs/throttle';
import { KnownBrowsers } from './known-browsers.js';
import { SecondStep } from './second-step.js';
import { StaffMember } from './staff-member.js';
import { StaffRoll } from './staff-roll.js';
import { StaffSessions, type Proof } from './staff-sessions.js';
import { limits, Tries } from './tries.js';

/** A new session, and whose it is. */
export interface Entry {
  token: string;
  email: string;
  proof: Proof;
}

export interface Caller {
  address: string;
  browserMark?: string;
}

@Injectable()
export class SignIn {
  constructor(
    private readonly db: Database,
    private readonly roll: StaffRoll,
    private readonly passwords: Passwords,
    private readonly secondStep: SecondStep,
    private readonly sessions: StaffSessions,
    private readonly browsers: KnownBrowsers,
    private readonly tries: Tries,
    private readonly throttle: Throttle,
    private readonly audit: Audit,
  ) {}

  /** An unknown address gets the same words, after the same work and under the same limits, as a wrong password. */
  async withPassword(email: string, password: string, { address, browserMark }: Caller): Promise<Entry> {
    const browser = this.browsers.recognise(browserMark, email);
    const counter: Counter = browser ? [limits.knownBrowser, `${browser} ${email}`] : [limits.account, email];
    await this.tries.spend(counter, browser ? [] : [[limits.address, address]]);

    const claimed = await this.db.read.findOneBy(StaffMember, { email });
    const right = await this.passwords.verify(claimed?.passwordHash, password);
    const entry = await this.db.write(async (tx) => {
      // The password may have been replaced, or the person disabled, while the hash was worked out.
      const person = right && claimed ? await this.roll.locked(tx, claimed.id) : undefined;
      if (person?.disabledAt === null && person.passwordHash === claimed?.passwordHash) {
        await this.throttle.forgive(tx, counter);
        return this.enter(tx, person, address);
      }
      await this.throttle.strike(tx, [limits.address, address]);
      await this.recordFailure(
        tx,
        claimed,
        !claimed ? 'unknown-person' : right ? 'disabled' : 'wrong-password',
        address,
      );
      return undefined;
    });
    if (!entry) throw new Invalid({ '': 'The e-mail address or the password is wrong.' });
    return entry;
  }

  /** Exchanges the token of a first step for a whole session. */
  async withCode(firstStep: string, { id }: StaffMember, code: string, address: string): Promise<Entry> {
    await this.tries.spend([limits.code, id]);
    const entry = await this.db.write(async (tx) => {
      const person = await this.roll.locked(tx, id);
      if (!(await this.secondStep.accept(tx, person, code))) {
        await this.recordFailure(tx, person, 'wrong-code', address);
        return undefined;
      }
      await this.throttle.forgive(tx, [limits.code, id]);
      await this.sessions.end(tx, firstStep);
      return this.enter(tx, person, address, 'two-steps');
    });
    if (!entry) throw new Invalid({ code: 'This code is wrong, or has been used. Try the next one.' });
    return entry;
  }

  async enter(tx: Transaction, person: StaffMember, address: string, shown?: Proof): Promise<Entry> {
    const proof = shown ?? (person.sealedTotp ? 'first-step' : 'password');
    return { token: await this.sessions.open(tx, person, proof, address), email: person.email, proof };
  }

  /** What was typed for an unknown person is not kept: it is too often a password. */
  recordFailure(tx: Transaction, person: StaffMember | undefined, reason: string, address: string): Promise<void> {
    return this.audit.record(tx, new Actor({ ...Actor.system('sign-in'), address }), {
      action: 'staff.sign-in-failed',
      outcome: 'failure',
      reason,
      subject: person && `staff:${person.id}`,
      details: person && { email: person.email },
    });
  }
}

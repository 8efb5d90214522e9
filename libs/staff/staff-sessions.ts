import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database, sql, type Transaction } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { Clock, HOUR, MINUTE, newToken, type Instant } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { actorOf, StaffMember } from './staff-member.js';

const SESSION_IDLE_MS = 4 * HOUR;
const SESSION_MAX_MS = 16 * HOUR;
const SECOND_STEP_MS = 10 * MINUTE;

/** How a person proved who they are. With `first-step`, a code is still owed and the session opens nothing. */
export type Proof = 'password' | 'first-step' | 'two-steps' | 'single-sign-on';

export interface StaffSession {
  person: StaffMember;
  proof: Proof;
}

/** Sessions live in the database, and each request reads the person afresh: a change of role or sites holds at once. */
@Injectable()
export class StaffSessions {
  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly audit: Audit,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.forgetExpired('staff_sessions', HOUR, { key: ['digest'], column: 'created_at', keptMs: SESSION_MAX_MS });
  }

  /** Returns the token for the browser's cookie. Only its digest is kept. */
  async open(tx: Transaction, person: StaffMember, proof: Proof, address?: string): Promise<string> {
    const [token, now] = [newToken(), this.clock.now()];
    await tx.run(
      sql`insert into staff_sessions values (${this.digest(token)}, ${person.id}, ${proof}, ${now}, ${now})`,
    );
    if (proof === 'first-step') return token;
    await tx.update(StaffMember, { id: person.id }, { signedInAt: now });
    await this.audit.record(tx, actorOf(person, address), {
      action: 'staff.signed-in',
      subject: `staff:${person.id}`,
      details: { proof },
    });
    return token;
  }

  async resume(token: string): Promise<StaffSession | undefined> {
    const [digest, now] = [this.digest(token), this.clock.now()];
    const session = await this.db.read.one<{ staffId: string; proof: Proof; createdAt: Instant; seenAt: Instant }>(
      sql`select * from staff_sessions where digest = ${digest}`,
    );
    if (!session || now >= session.seenAt + SESSION_IDLE_MS) return undefined;
    if (now >= session.createdAt + (session.proof === 'first-step' ? SECOND_STEP_MS : SESSION_MAX_MS)) return undefined;
    const [person] = await this.db.read.select(StaffMember, sql`select * from staff where id = ${session.staffId}`);
    if (person?.disabledAt !== null) return undefined;
    if (now > session.seenAt + MINUTE) {
      await this.db.write((tx) => tx.run(sql`update staff_sessions set seen_at = ${now} where digest = ${digest}`));
    }
    return { person, proof: session.proof };
  }

  async signOut(actor: Actor, token: string): Promise<void> {
    await this.db.write(async (tx) => {
      await this.end(tx, token);
      await this.audit.record(tx, actor, { action: 'staff.signed-out', subject: `staff:${actor.id}` });
    });
  }

  async end(tx: Transaction, token: string): Promise<void> {
    await tx.run(sql`delete from staff_sessions where digest = ${this.digest(token)}`);
  }

  async endAll(tx: Transaction, staffId: string, { except = '' } = {}): Promise<void> {
    await tx.run(sql`delete from staff_sessions where staff_id = ${staffId} and digest <> ${this.digest(except)}`);
  }

  private digest(token: string): string {
    return this.keyring.digest('staff-session', token);
  }
}

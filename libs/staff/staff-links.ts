import { Injectable } from '@nestjs/common';
import { Actor } from '#libs/authority';
import { Database, sql, type Reader, type Transaction } from '#libs/database';
import { Mail } from '#libs/mail';
import { Passwords } from '#libs/passwords';
import { Problem } from '#libs/problems';
import { Clock, DAY, newToken, Settings, type Instant } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { linkLetter } from './link-letter.js';
import { SignIn, type Entry } from './sign-in.js';
import type { NewOwner } from './staff-input.js';
import { actorOf, canSignIn, StaffMember } from './staff-member.js';
import { StaffRoll } from './staff-roll.js';

const INVITATION_MS = 7 * DAY;
const RESET_MS = DAY;
const FIRST_START_MS = DAY;

export interface StaffLink {
  url: string;
  expiresAt: Instant;
  /** Whether it was also mailed to its person. */
  mailed: boolean;
}

const spent = (remedy: string): Problem =>
  new Problem(410, 'link-spent', `This link has been used, replaced or left too long. ${remedy}`);

/** Links that work once: to make the first owner, to take up an invitation, and to choose a new password. */
@Injectable()
export class StaffLinks {
  constructor(
    private readonly db: Database,
    private readonly roll: StaffRoll,
    private readonly signIn: SignIn,
    private readonly passwords: Passwords,
    private readonly mail: Mail,
    private readonly keyring: Keyring,
    private readonly settings: Settings,
    private readonly clock: Clock,
  ) {}

  /** Undefined once an owner can sign in. Each node prints its own, and they all end when one is used. */
  async forFirstOwner(): Promise<StaffLink | undefined> {
    if (await this.hasOwner()) return undefined;
    return this.db.write((tx) => this.store(tx, 'first-start', FIRST_START_MS, null, null));
  }

  async hasOwner(reader: Reader = this.db.read): Promise<boolean> {
    return (await this.roll.owners(reader)).some(canSignIn);
  }

  async requireFirstStart(token: string, reader: Reader = this.db.read): Promise<void> {
    if (await this.hasOwner(reader)) throw spent('Foyer has an owner now: sign in.');
    if ((await this.find(reader, token))?.staffId !== null) throw spent('Start Foyer again for a new one.');
  }

  async makeFirstOwner(token: string, { name, email, password }: NewOwner, address: string): Promise<Entry> {
    await this.requireFirstStart(token);
    const passwordHash = await this.passwords.hash(password);
    return this.db.write(async (tx) => {
      await this.roll.lock(tx);
      await this.requireFirstStart(token, tx);
      await tx.run(sql`delete from staff_links where staff_id is null`);
      const owner = { name, email, passwordHash, role: 'owner', siteIds: null } as const;
      return this.signIn.enter(tx, await this.roll.add(tx, Actor.system('first-start'), owner), address);
    });
  }

  /** Replaces the person's earlier link. The caller has checked the actor's right. */
  async issue(tx: Transaction, actor: Actor, person: StaffMember): Promise<StaffLink> {
    await tx.run(sql`delete from staff_links where staff_id = ${person.id}`);
    await this.roll.record(tx, actor, canSignIn(person) ? 'staff.reset-link-made' : 'staff.invited', person);
    const link = await this.store(tx, 'welcome', canSignIn(person) ? RESET_MS : INVITATION_MS, person.id, actor.id);
    if (!this.mail.isAvailable) return link;
    const data = linkLetter(person, actor.kind === 'staff' ? actor.name : 'An administrator', link.url);
    await this.mail.send(tx, { to: person.email, language: 'en', expiresAt: link.expiresAt, data });
    return { ...link, mailed: true };
  }

  /** Only looks, since mail scanners open links before people do. */
  async personFor(token: string, reader: Reader = this.db.read): Promise<StaffMember> {
    const id = (await this.find(reader, token))?.staffId;
    const person = id ? await reader.findOneBy(StaffMember, { id }) : undefined;
    if (person?.disabledAt !== null) throw spent('Ask whoever gave it to you for a new one.');
    return person;
  }

  /** Someone who has a second step still owes it afterwards. */
  async choosePassword(token: string, password: string, address: string): Promise<Entry> {
    await this.personFor(token);
    const passwordHash = await this.passwords.hash(password);
    return this.db.write(async (tx) => {
      await this.roll.lock(tx);
      const person = await this.personFor(token, tx);
      await this.roll.setCredentials(tx, person.id, { passwordHash, providerSubject: null });
      await this.roll.record(tx, actorOf(person, address), 'staff.password-set', person);
      return this.signIn.enter(tx, person, address);
    });
  }

  private async store(
    tx: Transaction,
    path: string,
    lifeMs: number,
    staffId: string | null,
    issuerId: string | null,
  ): Promise<StaffLink> {
    const [token, expiresAt] = [newToken(), this.clock.now() + lifeMs];
    await tx.run(sql`delete from staff_links where expires_at <= ${this.clock.now()}`);
    await tx.run(sql`insert into staff_links values (${this.digest(token)}, ${staffId}, ${issuerId}, ${expiresAt})`);
    return { url: `${this.settings.publicUrl}/admin/${path}/${token}`, expiresAt, mailed: false };
  }

  private find(reader: Reader, token: string): Promise<{ staffId: string | null } | undefined> {
    return reader.one(
      sql`select staff_id from staff_links where digest = ${this.digest(token)} and expires_at > ${this.clock.now()}`,
    );
  }

  private digest(token: string): string {
    return this.keyring.digest('staff-link', token);
  }
}

import { Injectable } from '@nestjs/common';
import type { Actor, Role } from '#libs/authority';
import { Database, everyItem, pageOf, sql, type Page, type PageRequest, type Transaction } from '#libs/database';
import { Passwords } from '#libs/passwords';
import { Conflict, found } from '#libs/problems';
import { Clock } from '#libs/runtime';
import { Sites } from '#libs/sites';
import type { Grant, NewStaff } from './staff-input.js';
import { StaffLinks, type StaffLink } from './staff-links.js';
import { canSignIn, NO_SECOND_STEP, StaffMember } from './staff-member.js';
import { StaffRoll } from './staff-roll.js';

/** A person as others may see them. */
export interface Colleague extends Pick<StaffMember, 'id' | 'email' | 'name' | 'role' | 'createdAt' | 'signedInAt'> {
  sites: string[] | null;
  status: 'invited' | 'active' | 'disabled';
  twoSteps: boolean;
  singleSignOn: boolean;
}

export interface StaffFilter {
  search?: string;
  role?: Role;
  /** Only those who hold this site. */
  siteId?: string;
}

/** An actor sees the people whose sites they all hold, and changes those whose role they could grant too. */
@Injectable()
export class Staff {
  constructor(
    private readonly db: Database,
    private readonly roll: StaffRoll,
    private readonly links: StaffLinks,
    private readonly sites: Sites,
    private readonly passwords: Passwords,
    private readonly clock: Clock,
  ) {}

  async list(actor: Actor, { search = '', role, siteId }: StaffFilter, page: PageRequest): Promise<Page<Colleague>> {
    actor.require('staff.view');
    const wanted = (person: StaffMember): boolean =>
      actor.holdsAll(person.siteIds) &&
      (!role || person.role === role) &&
      (!siteId || (person.siteIds?.includes(siteId) ?? true)) &&
      `${person.email} ${person.name}`.toLowerCase().includes(search.toLowerCase());
    const people: Colleague[] = [];
    for await (const person of everyItem((part) => this.byEmail({ cursor: page.cursor, ...part }))) {
      if (wanted(person) && people.push(await this.describe(person)) > page.limit) break;
    }
    return pageOf(people, page, ({ email }) => email);
  }

  async get(actor: Actor, id: string): Promise<Colleague> {
    actor.require('staff.view');
    const person = found(await this.db.read.findOneBy(StaffMember, { id }), 'member of staff');
    actor.requireAt('staff.view', person.siteIds);
    return this.describe(person);
  }

  async withEmail(actor: Actor, email: string): Promise<Colleague> {
    actor.requireAt('staff.view', null);
    return this.describe(found(await this.db.read.findOneBy(StaffMember, { email }), 'member of staff'));
  }

  /** For the command line. Everywhere else people are invited, and choose a password that nobody else has seen. */
  async create(actor: Actor, input: NewStaff, password: string): Promise<Colleague> {
    this.requireToManage(actor, input);
    const passwordHash = await this.passwords.hash(password);
    return this.describe(await this.db.write((tx) => this.roll.add(tx, actor, { ...input, passwordHash })));
  }

  async invite(actor: Actor, input: NewStaff): Promise<Colleague & { link: StaffLink }> {
    this.requireToManage(actor, input);
    const { person, link } = await this.db.write(async (tx) => {
      const person = await this.roll.add(tx, actor, input);
      return { person, link: await this.links.issue(tx, actor, person) };
    });
    return { ...(await this.describe(person)), link };
  }

  async update(actor: Actor, id: string, to: Partial<Omit<NewStaff, 'email'>>): Promise<Colleague> {
    const changed = await this.manage(actor, id, (tx, person) => {
      actor.requireToGrant(to.role ?? person.role, to.siteIds === undefined ? person.siteIds : to.siteIds);
      return this.roll.change(tx, actor, 'staff.updated', person, to);
    });
    return this.describe(changed);
  }

  async setDisabled(actor: Actor, id: string, disabled: boolean): Promise<Colleague> {
    const changed = await this.manage(actor, id, (tx, person) => {
      const disabledAt = disabled ? (person.disabledAt ?? this.clock.now()) : null;
      return this.roll.change(tx, actor, disabled ? 'staff.disabled' : 'staff.enabled', person, { disabledAt });
    });
    return this.describe(changed);
  }

  /** A new invitation, or a link for a forgotten password. */
  newLink(actor: Actor, id: string): Promise<StaffLink> {
    return this.manage(actor, id, (tx, person) => {
      this.refuseOwn(actor, person);
      if (person.disabledAt !== null) throw new Conflict('This person is disabled. Enable them first.');
      return this.links.issue(tx, actor, person);
    });
  }

  /** For someone who has lost both their phone and their recovery codes. */
  async resetTwoSteps(actor: Actor, id: string): Promise<Colleague> {
    await this.manage(actor, id, async (tx, person) => {
      this.refuseOwn(actor, person);
      await this.roll.setCredentials(tx, id, NO_SECOND_STEP);
      await this.roll.record(tx, actor, 'staff.two-steps-reset', person);
    });
    return this.get(actor, id);
  }

  async describe(person: StaffMember): Promise<Colleague> {
    const { id, email, name, role, createdAt, signedInAt } = person;
    return {
      ...{ id, email, name, role, createdAt, signedInAt },
      sites: await this.sites.slugsOf(person.siteIds),
      status: person.disabledAt !== null ? 'disabled' : canSignIn(person) ? 'active' : 'invited',
      twoSteps: person.sealedTotp !== null,
      singleSignOn: person.providerSubject !== null,
    };
  }

  private async byEmail(page: PageRequest): Promise<Page<StaffMember>> {
    const after = sql`select * from staff where email > ${page.cursor ?? ''} order by email limit ${page.limit + 1}`;
    return pageOf(await this.db.read.select(StaffMember, after), page, ({ email }) => email);
  }

  private manage<T>(actor: Actor, id: string, work: (tx: Transaction, person: StaffMember) => Promise<T>): Promise<T> {
    actor.require('staff.manage');
    return this.db.write(async (tx) => {
      const person = await this.roll.locked(tx, id);
      this.requireToManage(actor, person);
      return work(tx, person);
    });
  }

  private requireToManage(actor: Actor, { role, siteIds }: Grant): void {
    actor.require('staff.manage');
    actor.requireToGrant(role, siteIds);
  }

  /** Or a browser left signed in would be enough to take the account over. */
  private refuseOwn(actor: Actor, person: StaffMember): void {
    if (actor.id === person.id) throw new Conflict('Change your own on the page "Your account".');
  }
}

import { Injectable } from '@nestjs/common';
import { Audit, changes } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { sql, type Reader, type Transaction } from '#libs/database';
import { Conflict, found } from '#libs/problems';
import { Clock, newId } from '#libs/runtime';
import type { NewStaff } from './staff-input.js';
import { canSignIn, newStaffMember, StaffMember } from './staff-member.js';
import { StaffSessions } from './staff-sessions.js';

export type Standing = Partial<Pick<StaffMember, 'name' | 'role' | 'siteIds' | 'disabledAt'>>;

/** The writes by which people come, change and go, whoever asks. Its callers have checked the right to ask. */
@Injectable()
export class StaffRoll {
  constructor(
    private readonly sessions: StaffSessions,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  /** One lock for all staff, so that two owners cannot each remove the other. */
  async lock(tx: Transaction): Promise<void> {
    await tx.lock('staff');
  }

  async locked(tx: Transaction, id: string): Promise<StaffMember> {
    await this.lock(tx);
    return found(await tx.findOneBy(StaffMember, { id }), 'member of staff');
  }

  owners(reader: Reader): Promise<StaffMember[]> {
    return reader.select(StaffMember, sql`select * from staff where role = 'owner' and disabled_at is null`);
  }

  async add(tx: Transaction, actor: Actor, given: NewStaff & Partial<StaffMember>): Promise<StaffMember> {
    const person = newStaffMember({ ...given, id: newId(), createdAt: this.clock.now() });
    if (!(await tx.insertIfNew(StaffMember, person))) {
      throw new Conflict(`There is already a member of staff with the address ${person.email}.`);
    }
    const { email, name, role, siteIds } = person;
    await this.record(tx, actor, 'staff.created', person, { after: { email, name, role, siteIds } });
    return person;
  }

  async change(tx: Transaction, actor: Actor, action: string, person: StaffMember, to: Standing): Promise<StaffMember> {
    const fields = (to.role ?? person.role) === 'owner' ? { ...to, siteIds: null } : to;
    const details = changes(person, fields);
    const changed: StaffMember = { ...person, ...details.after };
    const differing = Object.keys(details.after);
    if (differing.length === 0) return person;

    if (changed.role !== 'owner' || changed.disabledAt !== null) await this.keepAnOwner(tx, person);
    await tx.update(StaffMember, { id: person.id }, fields);
    // Whoever made a link may not hold what its person holds now, and the other way round.
    if (differing.some((name) => name !== 'name')) {
      await tx.run(sql`delete from staff_links where staff_id = ${person.id} or issuer_id = ${person.id}`);
    }
    if (changed.disabledAt !== null) await this.sessions.endAll(tx, person.id);
    await this.record(tx, actor, action, person, details);
    return changed;
  }

  /** Whoever got in by the old means is put out, but for the session whose token is `except`. */
  async setCredentials(tx: Transaction, id: string, to: Partial<StaffMember>, except?: string): Promise<void> {
    await tx.update(StaffMember, { id }, to);
    await tx.run(sql`delete from staff_links where staff_id = ${id}`);
    await this.sessions.endAll(tx, id, { except });
  }

  record(tx: Transaction, actor: Actor, action: string, { id, email }: StaffMember, details = {}): Promise<void> {
    return this.audit.record(tx, actor, { action, subject: `staff:${id}`, details: { email, ...details } });
  }

  private async keepAnOwner(tx: Transaction, leaving: StaffMember): Promise<void> {
    if (leaving.role !== 'owner' || leaving.disabledAt !== null) return;
    const others = (await this.owners(tx)).filter(({ id }) => id !== leaving.id);
    // An owner who is only invited may never turn up, and so cannot stand in for one who has.
    if (others.some((other) => canSignIn(other) || !canSignIn(leaving))) return;
    throw new Conflict('This is the last owner. Make someone else an owner first.');
  }
}

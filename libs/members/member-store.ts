import { Injectable } from '@nestjs/common';
import { Passes } from '#libs/access';
import type { GuestActor } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { Database, joinSql, sql, type Reader, type Sql, type Transaction } from '#libs/database';
import { Problem } from '#libs/problems';
import type { Instant } from '#libs/runtime';
import { handleOf, handlesOf, searchWords } from './handles.js';
import { addressOf, Member, memberExists, memberHolder } from './member.js';

/** User names and e-mail addresses share one namespace, since either logs a member in. */
export class HandleTaken extends Problem {
  constructor(
    readonly memberId: string,
    readonly field: 'username' | 'email',
  ) {
    super(409, 'conflict', `Another member already has this ${field === 'email' ? 'e-mail address' : 'user name'}.`);
  }
}

/** Members and the indexes that find them. It checks no rights: its callers do. */
@Injectable()
export class MemberStore {
  constructor(
    private readonly db: Database,
    private readonly passes: Passes,
  ) {}

  find(id: string, reader: Reader = this.db.read): Promise<Member | undefined> {
    return reader.one<Member>(sql`select * from members where id = ${id} and ${memberExists}`);
  }

  /** By user name or e-mail address, however it was typed. */
  named(typed: string, reader: Reader = this.db.read): Promise<Member | undefined> {
    return reader.one<Member>(sql`
      select members.* from member_handles join members on id = member_id
      where handle = ${handleOf(typed)} and ${memberExists}`);
  }

  /** Stricter than `named`: straße@ and strasse@ are one name to log in with, but two mailboxes. */
  async withAddress(email: string): Promise<Member | undefined> {
    const member = await this.named(email);
    return member && addressOf(member) === email ? member : undefined;
  }

  /** `find`, with the member's logins and other changes kept waiting until the transaction ends. */
  async lock(tx: Transaction, id: string): Promise<Member | undefined> {
    await tx.lock(memberHolder({ id }));
    return this.find(id, tx);
  }

  /** Those of the handles that a member has, or that a running import has set aside. */
  async taken(handles: string[], reader: Reader = this.db.read): Promise<Set<string>> {
    const rows = await reader.all<{ handle: string }>(
      sql`select handle from member_handles where handle in (${handles})`,
    );
    return new Set(rows.map(({ handle }) => handle));
  }

  /** The longest idle of a site's members (`null`: those of no site), sparing any whose pass is still running. */
  idle(siteId: string | null, since: Instant, limit: number, reader: Reader = this.db.read): Promise<Member[]> {
    return reader.all<Member>(sql`
      select * from members
      where ${siteId === null ? sql`last_site_id is null` : sql`last_site_id = ${siteId}`}
        and coalesce(last_seen_at, created_at) < ${since} and ${memberExists}
        and not exists (
          select 1 from passes where holder = 'member:' || members.id and started_at is not null and ended_at is null)
      order by coalesce(last_seen_at, created_at) limit ${limit}`);
  }

  /** Up to a hundred at a time. Throws `HandleTaken`. */
  async add(tx: Transaction, members: Member[]): Promise<void> {
    await tx.insert(Member, members);
    await this.index(tx, members);
  }

  /** Throws `HandleTaken`. */
  async change(tx: Transaction, member: Member, changes: Partial<Member>): Promise<Member> {
    const changed = { ...member, ...changes };
    await tx.update(Member, { id: member.id }, changes);
    if ('username' in changes || 'email' in changes || 'name' in changes) {
      await this.unindex(tx, [member]);
      await this.index(tx, [changed]);
    }
    return changed;
  }

  /** Deletes the member and ends their pass. What passes, sessions and the audit log hold is for the caller to erase. */
  async erase(tx: Transaction, who: Actor | GuestActor, id: string): Promise<Member | undefined> {
    const member = await this.lock(tx, id);
    if (!member) return undefined;
    await this.passes.end(tx, who, memberHolder(member), 'erased');
    await this.remove(tx, [member]);
    return member;
  }

  async remove(tx: Transaction, members: Member[]): Promise<void> {
    await this.unindex(tx, members);
    await tx.run(sql`delete from members where id in (${members.map(({ id }) => id)})`);
  }

  private async index(tx: Transaction, members: Member[]): Promise<void> {
    const pairs = (keysOf: (member: Member) => string[]): Sql[] =>
      members.flatMap((member) => keysOf(member).map((key) => sql`(${key}, ${member.id})`));

    const rows = await tx.all<{ handle: string }>(sql`
      insert into member_handles values ${joinSql(pairs(handlesOf), ', ')} on conflict do nothing returning handle`);
    const won = new Set(rows.map(({ handle }) => handle));
    for (const member of members) {
      const lost = handlesOf(member).findIndex((handle) => !won.has(handle));
      if (lost >= 0) throw new HandleTaken(member.id, lost === 0 ? 'username' : 'email');
    }

    const words = pairs(({ username, email, name }) => [
      ...new Set([username, email, name].flatMap((text) => searchWords(text ?? ''))),
    ]);
    if (words.length > 0) await tx.run(sql`insert into member_words values ${joinSql(words, ', ')}`);
  }

  private async unindex(tx: Transaction, members: Member[]): Promise<void> {
    const ids = members.map(({ id }) => id);
    await tx.run(
      sql`delete from member_handles where handle in (${members.flatMap(handlesOf)}) and member_id in (${ids})`,
    );
    await tx.run(sql`delete from member_words where member_id in (${ids})`);
  }
}

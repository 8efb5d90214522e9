import { Injectable } from '@nestjs/common';
import { allOf, Database, sql, type Transaction } from '#libs/database';
import { Log } from '#libs/runtime';
import { AuditEntry } from './audit-entry.js';
import { headOf } from './chain.js';

const BATCH = 400;

export interface Follower {
  /** Names its cursor. A new name starts at the oldest entry. */
  name: string;
  /** By default, all. */
  actions?: readonly string[];
  /** Commits with the cursor, so each entry counts exactly once. After a throw the same entries come again. */
  handle(tx: Transaction, entries: AuditEntry[]): Promise<void>;
}

/** The sealed entries, in the order of the chain, for work that must follow from them without slowing what wrote them. */
@Injectable()
export class AuditStream {
  private readonly followers: Follower[] = [];

  constructor(
    private readonly db: Database,
    private readonly log: Log,
  ) {}

  /** Call it from a constructor. */
  follow(follower: Follower): void {
    this.followers.push(follower);
  }

  /** Gives each follower one batch, and says whether any has more to come. One that fails holds up no other. */
  async advance(): Promise<boolean> {
    const head = await headOf(this.db.read);
    const cursors = await this.db.read.all<{ name: string; place: number }>(sql`select * from audit_followers`);
    const behind = this.followers.filter(
      ({ name }) => (cursors.find((cursor) => cursor.name === name)?.place ?? 0) < head.place,
    );
    const more = await Promise.all(
      behind.map((follower) =>
        this.feed(follower, head.place).catch((error: unknown) => {
          this.log.warn('cannot follow the audit log', { follower: follower.name, error });
          return false;
        }),
      ),
    );
    return more.includes(true);
  }

  private feed(follower: Follower, end: number): Promise<boolean> {
    const { name, actions } = follower;
    return this.db.write(async (tx) => {
      await tx.lock(`audit-follower:${name}`);
      const from =
        (await tx.one<{ place: number }>(sql`select place from audit_followers where name = ${name}`))?.place ?? 0;
      if (from >= end) return false;
      const to = Math.min(from + BATCH, end);
      const entries = await tx.select(
        AuditEntry,
        sql`
        select audit_entries.* from audit_seals cross join audit_entries
        where ${allOf(sql`place > ${from} and place <= ${to} and id = entry_id`, actions && sql`action in (${actions})`)}
        order by place`,
      );
      if (entries.length > 0) await follower.handle(tx, entries);
      await tx.run(sql`
        insert into audit_followers (name, place) values (${name}, ${to})
        on conflict (name) do update set place = excluded.place`);
      return to < end;
    });
  }
}

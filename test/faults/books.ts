import type { Pass, Session, Slot } from '#libs/access';
import { sql, type Database } from '#libs/database';
import type { RoomCharge } from '#libs/room-charges';
import { MINUTE } from '#libs/runtime';
import type { Sale } from '#libs/sales';

/** What Foyer's database holds, read without going through the server. */
export async function readBooks({ read }: Database) {
  return {
    passes: await read.all<Omit<Pass, 'plan' | 'siteIds'>>(sql`select * from passes`),
    slots: await read.all<Slot>(sql`select * from slots`),
    sessions: await read.all<Session>(sql`select * from sessions`),
    sales: await read.all<Omit<Sale, 'plan' | 'issuer'>>(sql`select * from sales order by counter`),
    charges: await read.all<Omit<RoomCharge, 'plan'>>(sql`select * from room_charges`),
    soldVouchers: await read.all<{ saleId: string }>(sql`select sale_id from vouchers where sale_id is not null`),
    audited: await read.all<{ action: string; entries: number }>(
      sql`select action, count(*) as entries from audit_entries group by action`,
    ),
  };
}

export type Books = Awaited<ReturnType<typeof readBooks>>;

/** Counts the work that Foyer itself knows to be unfinished. */
export async function looseEnds({ read }: Database) {
  const counts = await read.one<Record<string, number>>(sql`select
    (select count(*) from slots where attempt_at is not null) as open_logins,
    (select count(*) from slots where evict_at is not null or released_at is not null) as evictions,
    (select count(*) from jobs where kind = 'access.restore') as restorations,
    (select count(*) from room_charges where state = 'posting') as postings,
    (select count(*) from passes where ended_at is null and ends_at < ${Date.now() + 2 * MINUTE}) as expiries`);
  return Object.entries(counts ?? {}).flatMap(([what, count]) => (count > 0 ? `${what}: ${count}` : []));
}

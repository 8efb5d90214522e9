import { sql, type Sql, type Transaction } from '#libs/database';
import { blankSales, blankStays, hasOpenCharge } from './blanks.js';
import type { PeriodName } from './retention-periods.js';

/** A table whose rows give up their personal data some time after they end. Its ids sort by `born`. */
export interface Sweep {
  table: string;
  period: PeriodName;
  born: Sql;
  /** Null while a row has not ended. */
  ended: Sql;
  /** Without it, the shortest period of any site applies. */
  site?: Sql;
  stillPersonal: Sql;
  forget(tx: Transaction, ids: string[]): Promise<unknown>;
}

export const sweeps: Sweep[] = [
  {
    table: 'sessions',
    period: 'sessionDays',
    born: sql`started_at`,
    ended: sql`ended_at`,
    site: sql`site_id`,
    stillPersonal: sql`1 = 1`,
    forget: (tx, ids) => tx.run(sql`delete from sessions where id in (${ids})`),
  },
  {
    // A pass belongs to no site, and keeps its label for as long as any site keeps a session of it.
    table: 'passes',
    period: 'sessionDays',
    born: sql`created_at`,
    ended: sql`case when started_at is null then created_at else ended_at end`,
    stillPersonal: sql`label is not null and (select 1 from sessions where pass_id = passes.id limit 1) is null`,
    forget: (tx, ids) => tx.run(sql`update passes set label = null where id in (${ids})`),
  },
  {
    table: 'stays',
    period: 'sessionDays',
    born: sql`created_at`,
    // The PMS of a site that was archived never reports the check-out.
    ended: sql`coalesce(ended_at, case when ends_at > confirmed_at then ends_at else confirmed_at end)`,
    site: sql`site_id`,
    stillPersonal: sql`room <> '' and not ${hasOpenCharge}`,
    forget: blankStays,
  },
  {
    table: 'sales',
    period: 'saleNoteDays',
    born: sql`at`,
    ended: sql`at`,
    site: sql`site_id`,
    stillPersonal: sql`coalesce(room, note) is not null`,
    forget: blankSales,
  },
];

import { sql, type Reader, type Sql } from '#libs/database';
import { entriesOf, ownPasses, rememberedOf, visitsOf, vouchersOf, type Trail } from './trail.js';

type Row = Record<string, unknown>;

/** All that Foyer holds on one guest, by kind. */
export type Dossier = Record<string, Row[]>;

const JSON_COLUMNS = ['plan', 'details', 'personal'];
const site = sql`(select name from sites where sites.id = site_id) as site`;

/** Columns are named one by one, so that no hash, code or member of staff gets into a file meant for a guest. */
function queriesFor(trail: Trail): Record<string, Sql[]> {
  const { member, stayId = '', macs, saleIds } = trail;
  return {
    members: [
      sql`select id, username, name, email, plan as plan_slug, ends_at, marketing_consent_at, last_seen_at, created_at, disabled_at
        from members where id = ${member?.id ?? ''}`,
    ],
    stays: [sql`select id, ${site}, room, plan, created_at, ends_at, ended_at from stays where id = ${stayId}`],
    stayGuests: [sql`select guest_no, name, arrival, departure, payment from stay_guests where stay_id = ${stayId}`],
    roomCharges: [
      sql`select reference, room, guest_no, amount, currency, state, cause, created_at from room_charges where stay_id = ${stayId}`,
    ],
    passes: [
      sql`select id, method, label, plan, used_bytes, started_at, ends_at, ended_at from passes where id in (${ownPasses(trail)}) order by id`,
    ],
    sessions: visitsOf(trail).map(
      (which) =>
        sql`select id, ${site}, mac, ip, location_index, method, terms_version, started_at, ended_at from sessions where ${which} order by id`,
    ),
    rememberedDevices: [sql`select mac, method, expires_at from remembered_devices where ${rememberedOf(trail)}`],
    blockedDevices: [sql`select mac, ${site}, reason, created_at from device_blocks where mac in (${macs})`],
    sales: [
      sql`select receipt_number, ${site}, kind, at, plan, quantity, total, tax, currency, tender, reason, room, note
        from sales where id in (${saleIds}) order by at`,
    ],
    voucherNotes: vouchersOf(trail).map(
      (which) =>
        sql`select id, note, revoke_reason from vouchers where ${which} and coalesce(note, revoke_reason) is not null`,
    ),
    auditEntries: entriesOf(trail).map(
      (which) => sql`
        select id, at, action, outcome, ${site}, method, reason, mac, case when actor = 'guest' then address end as address, details, personal
        from audit_entries where ${which} order by id`,
    ),
  };
}

function readable(row: Row): Row {
  return Object.fromEntries(
    Object.entries(row).map(([name, value]) => {
      if (typeof value === 'string' && JSON_COLUMNS.includes(name)) return [name, JSON.parse(value)];
      return [name, typeof value === 'number' && /^at$|At$/.test(name) ? new Date(value).toISOString() : value];
    }),
  );
}

export async function dossierOf(reader: Reader, trail: Trail): Promise<Dossier> {
  const dossier: Dossier = {};
  for (const [kind, queries] of Object.entries(queriesFor(trail))) {
    const rows = (await Promise.all(queries.map((query) => reader.all<Row>(query)))).flat();
    dossier[kind] = [...new Map(rows.map((row) => [row.id ?? row, readable(row)])).values()];
  }
  return dossier;
}

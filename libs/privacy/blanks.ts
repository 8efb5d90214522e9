import { sql, type Transaction } from '#libs/database';

// What erasure and retention both do to rows that must stay for the books.

export async function blankStays(tx: Transaction, ids: string[]): Promise<void> {
  await tx.run(sql`delete from stay_guests where stay_id in (${ids})`);
  await tx.run(sql`update stays set room = '', room_key = '' where id in (${ids})`);
  await tx.run(sql`update room_charges set room = '', guest_no = '' where stay_id in (${ids})`);
}

/** A sale's vouchers carry a copy of its note. */
export async function blankSales(tx: Transaction, ids: string[]): Promise<void> {
  await tx.run(sql`update sales set room = null, note = null where id in (${ids})`);
  await tx.run(sql`update vouchers set note = null, note_key = null where sale_id is not null and sale_id in (${ids})`);
}

/** A condition on `stays`. Until the PMS has said whether a charge went through, its room is needed to find out. */
export const hasOpenCharge = sql`exists (select 1 from room_charges where stay_id = stays.id and state in ('posting', 'unknown'))`;

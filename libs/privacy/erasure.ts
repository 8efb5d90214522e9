import { Injectable } from '@nestjs/common';
import { Slots, type Slot } from '#libs/access';
import { AuditEraser } from '#libs/audit';
import type { Actor } from '#libs/authority';
import { identifier, sql, type Sql, type Transaction } from '#libs/database';
import { Mail } from '#libs/mail';
import { AddressProofs } from '#libs/member-self-service';
import { MemberStore } from '#libs/members';
import { Conflict } from '#libs/problems';
import { StayBook } from '#libs/stays';
import { blankSales, blankStays, hasOpenCharge } from './blanks.js';
import { entriesOf, idsOf, rememberedOf, visitsOf, vouchersOf, type Trail } from './trail.js';

const ERASED = 'erased';
const REASON_ERASED = 'Erased on request';
const ENTRIES_AT_ONCE = 500;

/** Erases along a trail, in the caller's one transaction: half an erasure would cut the links that lead to the rest. */
@Injectable()
export class Erasure {
  constructor(
    private readonly slots: Slots,
    private readonly members: MemberStore,
    private readonly stays: StayBook,
    private readonly mail: Mail,
    private readonly proofs: AddressProofs,
    private readonly auditEraser: AuditEraser,
  ) {}

  /** Returns the slots that it released. Each keeps its MAC until the gateway has confirmed that the device is out. */
  async apply(tx: Transaction, actor: Actor, trail: Trail): Promise<Slot[]> {
    const released = await this.takeOffline(tx, trail);
    if (trail.member) await this.members.erase(tx, actor, trail.member.id);
    if (trail.stayId) await this.eraseStay(tx, actor, trail.stayId);
    for (const email of trail.emails) {
      await this.mail.forget(tx, email);
      await this.proofs.forget(tx, email);
    }

    for (const which of visitsOf(trail)) await tx.run(sql`delete from sessions where ${which}`);
    await tx.run(sql`delete from remembered_devices where ${rememberedOf(trail)}`);
    // The passes themselves stay, or a used voucher and today's free pass would be as new.
    await tx.run(sql`update passes set label = null where holder in (${trail.holders})`);
    await tx.run(
      sql`update vouchers set note = null, note_key = null where id in (${idsOf('voucher', trail.holders)})`,
    );
    await blankSales(tx, trail.saleIds);
    await this.eraseReasons(tx, trail);
    for (const which of entriesOf(trail)) {
      while ((await this.auditEraser.erase(tx, which, ENTRIES_AT_ONCE)) === ENTRIES_AT_ONCE);
    }
    return released;
  }

  private async takeOffline(tx: Transaction, trail: Trail): Promise<Slot[]> {
    const shared = await tx.all<{ holder: string }>(
      sql`select holder from passes where id in (${trail.sharedPassIds})`,
    );
    for (const holder of [...trail.holders, ...shared.map((pass) => pass.holder)].sort()) await tx.lock(holder);
    const released: Slot[] = [];
    for (const which of visitsOf(trail)) released.push(...(await this.slots.release(tx, which, ERASED)));
    return released;
  }

  /** What staff typed may name the guest. A block itself stays, or asking to be forgotten would lift it. */
  private async eraseReasons(tx: Transaction, trail: Trail): Promise<void> {
    const places: [table: string, column: string, which: Sql][] = [
      ['device_blocks', 'reason', sql`mac in (${trail.macs})`],
      ['sales', 'reason', sql`id in (${trail.saleIds})`],
      ['room_charges', 'cause', sql`stay_id = ${trail.stayId ?? ''}`],
      ...vouchersOf(trail).map((which): [string, string, Sql] => ['vouchers', 'revoke_reason', which]),
    ];
    for (const [table, column, which] of places) {
      const reason = identifier(column);
      await tx.run(
        sql`update ${identifier(table)} set ${reason} = ${REASON_ERASED} where ${which} and ${reason} is not null`,
      );
    }
  }

  private async eraseStay(tx: Transaction, actor: Actor, id: string): Promise<void> {
    const stay = await this.stays.lock(tx, id);
    if (await tx.one(sql`select id from stays where id = ${id} and ${hasOpenCharge}`)) {
      throw new Conflict('A charge to this room has not been settled yet. Erase the stay once it is.');
    }
    await this.stays.end(tx, actor, stay, ERASED);
    await blankStays(tx, [id]);
  }
}

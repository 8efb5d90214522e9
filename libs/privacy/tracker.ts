import { Injectable } from '@nestjs/common';
import { allOf, Database, joinSql, sql, type Sql } from '#libs/database';
import { MemberStore } from '#libs/members';
import type { PlanTerms } from '#libs/plans';
import { found } from '#libs/problems';
import { holderOf, StayBook, type Stay } from '#libs/stays';
import { holderOf as voucherHolder } from '#libs/vouchers';
import type { GuestReference } from './guest-reference.js';
import { sift } from './stretches.js';
import { emptyTrail, idsOf, memberTrail, nobodysIn, ownPasses, type Trail } from './trail.js';

const HOUSEHOLD_DEVICES = 6;

const distinct = <T>(...lists: T[][]): T[] => [...new Set(lists.flat())];

/** Follows a guest from one name to their passes, their devices, and what those devices used and bought. */
@Injectable()
export class Tracker {
  constructor(
    private readonly db: Database,
    private readonly members: MemberStore,
    private readonly stays: StayBook,
  ) {}

  async trailOf(reference: GuestReference): Promise<Trail> {
    let trail = await this.start(reference);
    trail = await this.addMentions(trail);
    trail = await this.addDevices(trail);
    trail = await this.addPasses(trail);
    return this.addSales(trail);
  }

  private async start({ member: name, email, stay: stayId, mac }: GuestReference): Promise<Trail> {
    if (name) return memberTrail(found((await this.members.find(name)) ?? (await this.members.named(name)), 'member'));
    if (stayId) return this.stayTrail(found(await this.stays.find(stayId), 'stay'));
    if (!email) return { ...emptyTrail(), macs: mac ? [mac] : [], isOfDevice: true };
    const member = await this.members.named(email);
    const trail = member ? memberTrail(member) : emptyTrail();
    return { ...trail, emails: distinct(trail.emails, [email]) };
  }

  /** The desk notes a room on a sale, which ties it to whoever had the room at the time. */
  private async stayTrail(stay: Stay): Promise<Trail> {
    const saleIds = await this.values(sql`
      select id as value from sales
      where site_id = ${stay.siteId} and at between ${stay.createdAt} and ${stay.endedAt ?? stay.endsAt} and room = ${stay.room}
      union select sale_id from room_charges where stay_id = ${stay.id} and sale_id is not null`);
    return { ...emptyTrail(), stayId: stay.id, holders: [holderOf(stay)], saleIds };
  }

  /** A device that only failed to log in as the guest may be anybody's. */
  private async addDevices(trail: Trail): Promise<Trail> {
    const macs = await this.values(sql`
      select mac as value from sessions where pass_id in (${ownPasses(trail)})
      union select mac from slots where pass_id in (${ownPasses(trail)})
      union select mac from remembered_devices where holder in (${trail.holders})
      union select mac from audit_entries
        where subject is not null and subject in (${trail.holders}) and mac is not null and outcome <> 'failure'`);
    return { ...trail, macs: distinct(trail.macs, macs) };
  }

  /** A voucher, a free pass or a RADIUS name is the guest's own if no other device has used it. */
  private async addPasses(trail: Trail): Promise<Trail> {
    const { macs, isOfDevice } = trail;
    if (macs.length === 0) return trail;
    const sessions = await sift<{ passId: string }>(
      this.db.read,
      'sessions',
      sql`distinct pass_id`,
      sql`mac in (${macs})`,
    );
    const slotted = await this.values(sql`select pass_id as value from slots where mac in (${macs})`);
    const used = await this.db.read.all<{ id: string; holder: string }>(sql`
      select id, holder from passes
      where ${allOf(
        sql`id in (${distinct(
          sessions.map(({ passId }) => passId),
          slotted,
        )})`,
        !isOfDevice && nobodysIn(sql`holder`),
      )}`);
    const own = await this.values(sql`
      select distinct holder as value from passes as used
      where id in (${used.map(({ id }) => id)}) and holder not like 'member:%' and holder not like 'stay:%' and not exists (
        select 1 from passes join sessions on pass_id = passes.id where holder = used.holder and mac not in (${macs}))`);
    const sharedPassIds = used.filter(({ holder }) => !own.includes(holder)).map(({ id }) => id);
    return { ...trail, holders: distinct(trail.holders, own), sharedPassIds };
  }

  /** A voucher that the desk mailed to the address is the guest's, unless it is for a whole group. */
  private async addMentions(trail: Trail): Promise<Trail> {
    if (trail.emails.length === 0) return trail;
    const mentions = trail.emails.map((email) => sql`replace(personal, ${JSON.stringify(email)}, '') <> personal`);
    const entries = await sift<{ id: number; subject: string | null }>(
      this.db.read,
      'audit_entries',
      sql`id, subject`,
      joinSql(mentions, ' or '),
    );
    const mailed = await this.db.read.all<{ id: string; format: string; plan: string }>(sql`
      select vouchers.id, format, plan from vouchers join voucher_batches on voucher_batches.id = batch_id
      where vouchers.id in (${idsOf(
        'voucher',
        entries.map(({ subject }) => subject),
      )})`);
    const own = mailed.filter(
      ({ format, plan }) => format !== 'word' && (JSON.parse(plan) as PlanTerms).devices <= HOUSEHOLD_DEVICES,
    );
    return {
      ...trail,
      entryIds: entries.map(({ id }) => id),
      holders: distinct(
        trail.holders,
        own.map(({ id }) => voucherHolder(id)),
      ),
    };
  }

  private async addSales(trail: Trail): Promise<Trail> {
    const bought = await this.values(sql`
      select id as value from sales where holder is not null and holder in (${trail.holders})
      union select sale_id from vouchers where id in (${idsOf('voucher', trail.holders)}) and sale_id is not null`);
    const sales = distinct(trail.saleIds, bought);
    const reversals = await this.values(
      sql`select id as value from sales where reverses is not null and reverses in (${sales})`,
    );
    return { ...trail, saleIds: distinct(sales, reversals) };
  }

  private async values(statement: Sql): Promise<string[]> {
    return (await this.db.read.all<{ value: string }>(statement)).map(({ value }) => value);
  }
}

import { Injectable } from '@nestjs/common';
import type { Actor, Permission } from '#libs/authority';
import { allOf, Database, mapPage, pageOf, sql, type Page, type PageRequest } from '#libs/database';
import { answerOf } from '#libs/gateways';
import { Conflict, found } from '#libs/problems';
import { Clock, MINUTE } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { StayBook } from '#libs/stays';
import { BillingLog } from './billing-log.js';
import { ChargeBook } from './charge-book.js';
import { doubts, Postings } from './postings.js';
import { RoomCharge } from './room-charge.js';

/** A request that timed out may still be waiting inside the gateway. */
const STILL_ON_ITS_WAY_MS = 2 * MINUTE;

export interface ChargeFilter {
  site?: string;
  stay?: string;
  /** Only those whose outcome is unknown. */
  unsettled?: boolean;
}

/** With its site's slug. */
export type ListedCharge = RoomCharge & { site: string };

/** Room charges, for staff: the list, and the three ways to settle one whose outcome is unknown. */
@Injectable()
export class RoomCharges {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly stays: StayBook,
    private readonly book: ChargeBook,
    private readonly log: BillingLog,
    private readonly postings: Postings,
    private readonly clock: Clock,
  ) {}

  /** Newest first. */
  async list(actor: Actor, filter: ChargeFilter, page: PageRequest): Promise<Page<ListedCharge>> {
    const site = filter.site === undefined ? undefined : await this.sites.get(actor, filter.site, 'sales.view');
    const conditions = allOf(
      actor.scope('sales.view', 'site_id'),
      site && sql`site_id = ${site.id}`,
      filter.stay && sql`stay_id = ${filter.stay}`,
      filter.unsettled && sql`id in (select id from room_charges where state = 'unknown')`,
      page.cursor && sql`id < ${page.cursor}`,
    );
    const rows = await this.db.read.select(
      RoomCharge,
      sql`select * from room_charges where ${conditions} order by id desc limit ${page.limit + 1}`,
    );
    return mapPage(
      pageOf(rows, page, ({ id }) => id),
      (charge) => this.listed(charge),
    );
  }

  /** Staff found it on the guest's bill, or put it there themselves. It becomes a sale. */
  async confirm(actor: Actor, id: string): Promise<ListedCharge> {
    const { site, charge } = await this.unsettled(actor, id, 'sales.make');
    return this.listed(await this.book.conclude(actor, site, charge, { from: ['unknown'], to: 'posted' }));
  }

  async waive(actor: Actor, id: string, reason: string): Promise<ListedCharge> {
    const { site, charge } = await this.unsettled(actor, id, 'sales.refund');
    return this.listed(
      await this.book.conclude(actor, site, charge, { from: ['unknown'], to: 'waived', cause: reason }),
    );
  }

  /** Staff found that it is not on the bill. It is posted only if the billing log, read now, agrees. */
  async postAgain(actor: Actor, id: string): Promise<ListedCharge> {
    const { site, charge } = await this.unsettled(actor, id, 'sales.make');
    const sighting = await answerOf(this.log.lookFor(site, charge));
    if (sighting !== 'absent') {
      const why = sighting === 'found' ? 'The billing log already shows this charge.' : doubts.lookalike;
      throw new Conflict(`${why} If it is not on the bill, post it in the PMS; then mark it as on the bill.`);
    }
    if (this.clock.now() < charge.sentAt + STILL_ON_ITS_WAY_MS) {
      throw new Conflict('The last try may still be on its way. Wait two minutes.');
    }
    const stay = found(await this.stays.find(charge.stayId), 'stay');
    if (stay.endedAt !== null) throw new Conflict('The guest has checked out. Settle this in the PMS, or waive it.');
    if (!(await this.book.standing(stay)).some((each) => each.id === id)) {
      throw new Conflict('Its sale was refunded, so nothing is owed. Waive it.');
    }
    const claimed = await this.db.write((tx) => this.book.intendAgain(tx, actor, charge, stay.room));
    if (!claimed) throw new Conflict('Somebody else is settling this charge.');
    return this.listed(await this.postings.post(actor, site, claimed));
  }

  private async unsettled(actor: Actor, id: string, needs: Permission): Promise<{ site: Site; charge: RoomCharge }> {
    const charge = await this.book.get(id);
    actor.requireAt(needs, charge.siteId);
    if (charge.state !== 'unknown') throw new Conflict(`This charge needs no settling: it is ${charge.state}.`);
    return { site: await this.sites.byId(charge.siteId), charge };
  }

  private async listed(charge: RoomCharge): Promise<ListedCharge> {
    return { ...charge, site: (await this.sites.byId(charge.siteId)).slug };
  }
}

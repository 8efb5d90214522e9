import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { allOf, Database, pageOf, sql, type Page, type PageRequest } from '#libs/database';
import { answerOf } from '#libs/gateways';
import { found } from '#libs/problems';
import { Sites } from '#libs/sites';
import { Follower } from './follower.js';
import { PmsLink } from './pms-link.js';
import { roomKey } from './rooms.js';
import { StayBook } from './stay-book.js';
import { Stay, type StayGuest } from './stay.js';

export interface StayFilter {
  site?: string;
  /** In any spelling. */
  room?: string;
}

export interface ListedStay extends Stay {
  /** The slug. */
  site: string;
  guests: StayGuest[];
}

/** Stays, for staff. */
@Injectable()
export class Stays {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly link: PmsLink,
    private readonly book: StayBook,
    private readonly follower: Follower,
  ) {}

  /** Newest first. */
  async list(actor: Actor, filter: StayFilter, page: PageRequest): Promise<Page<ListedStay>> {
    const site = filter.site === undefined ? undefined : await this.sites.get(actor, filter.site, 'guests.view');
    const format = site ? (await this.link.settings(site)).roomFormat : null;
    const conditions = allOf(
      actor.scope('guests.view', 'site_id'),
      site && sql`site_id = ${site.id}`,
      filter.room && sql`room_key in (${[roomKey(filter.room), roomKey(filter.room, format)].filter(Boolean)})`,
      page.cursor && sql`id < ${page.cursor}`,
    );
    const rows = await this.db.read.select(
      Stay,
      sql`select * from stays where ${conditions} order by id desc limit ${page.limit + 1}`,
    );
    const { items, next } = pageOf(rows, page, ({ id }) => id);
    return { items: await this.described(items), next };
  }

  async get(actor: Actor, id: string): Promise<ListedStay> {
    const stay = found(await this.book.find(id), 'stay');
    actor.requireAt('guests.view', stay.siteId);
    return (await this.described([stay]))[0]!;
  }

  /** Asks the PMS now, rather than at the next round. */
  async refresh(actor: Actor, id: string): Promise<ListedStay> {
    const stay = await this.get(actor, id);
    actor.requireAt('guests.help', stay.siteId);
    if (stay.endedAt === null) await answerOf(this.follower.follow(await this.sites.byId(stay.siteId), stay));
    return this.get(actor, id);
  }

  private async described(stays: Stay[]): Promise<ListedStay[]> {
    const guests = await this.db.read.all<StayGuest>(
      sql`select * from stay_guests where stay_id in (${stays.map(({ id }) => id)}) order by id`,
    );
    return Promise.all(
      stays.map(async (stay) => ({
        ...stay,
        site: (await this.sites.byId(stay.siteId)).slug,
        guests: guests.filter(({ stayId }) => stayId === stay.id),
      })),
    );
  }
}

import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import type { Actor } from '#libs/authority';
import {
  allOf,
  cursorAt,
  Database,
  olderThan,
  pageOf,
  sql,
  type Page,
  type PageRequest,
  type Reader,
} from '#libs/database';
import { Conflict, found } from '#libs/problems';
import { Clock, newId } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { Ledger } from './ledger.js';
import type { Tender } from './sale.js';
import { Shift, type NewShift, type ShiftCount } from './shift.js';

export interface TenderTotal {
  tender: Tender;
  currency: string;
  entries: number;
  total: number;
}

export type ShiftSummary = Shift & { expected: number; tenders: TenderTotal[] };

@Injectable()
export class Shifts {
  constructor(
    private readonly db: Database,
    private readonly ledger: Ledger,
    private readonly sites: Sites,
    private readonly audit: Audit,
    private readonly clock: Clock,
  ) {}

  async open(actor: Actor, { site: slug, openingFloat }: NewShift): Promise<ShiftSummary> {
    const site = await this.sites.named(slug);
    actor.requireAt('sales.make', site.id);
    return this.db.write(async (tx) => {
      await this.ledger.lock(tx, site.id);
      const shift: Shift = {
        id: newId(),
        siteId: site.id,
        currency: site.currency,
        openingFloat,
        openedBy: actor.label,
        openedAt: this.clock.now(),
        closedBy: null,
        closedAt: null,
        expected: null,
        counted: null,
        note: null,
      };
      if (!(await tx.insertIfNew(Shift, shift))) throw new Conflict(`A shift is already open at ${site.name}.`);
      await this.audit.record(tx, actor, {
        action: 'shift.opened',
        siteId: site.id,
        subject: `shift:${shift.id}`,
        details: { openingFloat, currency: shift.currency },
      });
      return this.summarise(shift, tx);
    });
  }

  async close(actor: Actor, id: string, { counted, note }: ShiftCount): Promise<ShiftSummary> {
    const shift = found(await this.db.read.findOneBy(Shift, { id }), 'shift');
    actor.requireAt('sales.make', shift.siteId);
    return this.db.write(async (tx) => {
      await this.ledger.lock(tx, shift.siteId);
      const summary = await this.summarise(found(await tx.findOneBy(Shift, { id }), 'shift'), tx);
      if (summary.closedAt !== null) throw new Conflict(`${summary.closedBy} has already closed this shift.`);
      const { expected, currency } = summary;
      const closing = { closedBy: actor.label, closedAt: this.clock.now(), expected, counted, note: note ?? null };
      await tx.update(Shift, { id }, closing);
      await this.audit.record(tx, actor, {
        action: 'shift.closed',
        siteId: shift.siteId,
        subject: `shift:${id}`,
        details: { expected, counted, currency },
      });
      return { ...summary, ...closing };
    });
  }

  async get(actor: Actor, id: string): Promise<ShiftSummary> {
    const shift = found(await this.db.read.findOneBy(Shift, { id }), 'shift');
    actor.requireAt('sales.view', shift.siteId);
    return this.summarise(shift, this.db.read);
  }

  openAt(actor: Actor, site: Site): Promise<Shift | undefined> {
    actor.requireAt('sales.view', site.id);
    return this.db.read.one<Shift>(sql`select * from shifts where site_id = ${site.id} and closed_at is null`);
  }

  async list(actor: Actor, filter: { site?: string }, page: PageRequest): Promise<Page<Shift>> {
    const site = filter.site ? await this.sites.named(filter.site) : undefined;
    if (site) actor.requireAt('sales.view', site.id);
    const wanted = allOf(
      site ? sql`site_id = ${site.id}` : actor.scope('sales.view', 'site_id'),
      olderThan(page, 'opened_at', 'id'),
    );
    const shifts = await this.db.read.all<Shift>(
      sql`select * from shifts where ${wanted} order by opened_at desc, id desc limit ${page.limit + 1}`,
    );
    return pageOf(shifts, page, ({ openedAt, id }) => cursorAt(openedAt, id));
  }

  private async summarise(shift: Shift, reader: Reader): Promise<ShiftSummary> {
    const tenders = await reader.all<TenderTotal>(sql`
      select tender, currency, count(*) as entries, cast(sum(total) as bigint) as total
      from sales where shift_id = ${shift.id} group by tender, currency order by currency, tender`);
    const cash = tenders.find(({ tender, currency }) => tender === 'cash' && currency === shift.currency);
    return { ...shift, tenders, expected: shift.openingFloat + (cash?.total ?? 0) };
  }
}

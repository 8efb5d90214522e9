import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { Database, sql } from '#libs/database';
import { answerOf } from '#libs/gateways';
import { Invalid } from '#libs/problems';
import { Clock, type Instant } from '#libs/runtime';
import { addDays, dayAt, instantAt, Sites, type Day } from '#libs/sites';
import { BillingLog, type LogEntry } from './billing-log.js';
import type { ChargeState } from './room-charge.js';

const MAX_DAYS = 31;

/** Worst first. */
export const findings = [
  'posted-twice',
  'amount-differs',
  'not-expected',
  'not-in-log',
  'unsettled',
  'refunded',
  'not-from-foyer',
  'agrees',
] as const;
export type Finding = (typeof findings)[number];

export interface Comparison {
  finding: Finding;
  at: Instant | null;
  room: string;
  reference: string | null;
  /** The log's, for an entry that is not Foyer's. */
  description: string | null;
  saleId: string | null;
  /** In minor units, by Foyer's books and by the log. */
  charged: number;
  logged: number;
}

export interface Reconciled {
  from: Day;
  to: Day;
  currency: string;
  charged: number;
  logged: number;
  lines: Comparison[];
}

interface Charge {
  reference: string;
  room: string;
  amount: number;
  state: ChargeState;
  saleId: string | null;
  sentAt: Instant;
  refunds: number;
}

function judge({ state, amount, refunds }: Charge, entries: LogEntry[]): Finding | undefined {
  const [entry, twin] = entries;
  if (twin) return 'posted-twice';
  if (state === 'posting' || state === 'unknown') return 'unsettled';
  if (state !== 'posted') return entry && 'not-expected';
  if (!entry) return 'not-in-log';
  if (entry.amount !== amount) return 'amount-differs';
  return refunds > 0 ? 'refunded' : 'agrees';
}

const sum = (amounts: number[]): number => amounts.reduce((total, amount) => total + amount, 0);

/** Lays Foyer's room charges beside the gateway's billing log. It changes nothing. */
@Injectable()
export class Reconciliation {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    private readonly log: BillingLog,
    private readonly clock: Clock,
  ) {}

  /** By the site's own days, both included. The default is yesterday and today. */
  async compare(actor: Actor, siteSlug: string, days: { from?: Day; to?: Day }): Promise<Reconciled> {
    const site = await this.sites.get(actor, siteSlug, 'reports.view');
    const { to = dayAt(site, this.clock.now()), from = addDays(to, -1) } = days;
    if (to < from) throw new Invalid({ to: 'This must not be before the first day.' });
    if (to >= addDays(from, MAX_DAYS)) throw new Invalid({ to: `Compare at most ${MAX_DAYS} days at a time.` });
    const [start, end] = [instantAt(site, from), instantAt(site, addDays(to, 1))];

    const { entries, isWhole } = await answerOf(this.log.read(site, { from: start, to: end }));
    if (!isWhole) throw new Invalid({ to: 'The billing log is too long for these days. Compare fewer.' });
    const charges = await this.db.read.all<Charge>(sql`
      select reference, room, amount, state, sale_id, sent_at,
        (select count(*) from sales where reverses = room_charges.sale_id) as refunds
      from room_charges where site_id = ${site.id} and sent_at >= ${start} and sent_at < ${end}`);

    const byReference = new Map(charges.map(({ reference }): [string, LogEntry[]] => [reference, []]));
    const lines: Comparison[] = [];
    for (const entry of entries) {
      const own = byReference.get(entry.reference ?? '');
      own?.push(entry);
      const isWithin = entry.at === null || (entry.at >= start && entry.at < end);
      if (own || !isWithin || (await this.isKnown(site.id, entry))) continue;
      const { at, room, reference = null, description, amount } = entry;
      lines.push({
        finding: 'not-from-foyer',
        at,
        room,
        reference,
        description,
        saleId: null,
        charged: 0,
        logged: amount,
      });
    }
    for (const charge of charges) {
      const { reference, room, saleId, sentAt: at } = charge;
      const own = byReference.get(reference) ?? [];
      const [finding, logged] = [judge(charge, own), sum(own.map(({ amount }) => amount))];
      const charged = charge.state === 'posted' ? charge.amount : 0;
      if (finding) lines.push({ finding, at, room, reference, description: null, saleId, charged, logged });
    }
    lines.sort((a, b) => findings.indexOf(a.finding) - findings.indexOf(b.finding) || (a.at ?? 0) - (b.at ?? 0));
    const [charged, logged] = [sum(lines.map((line) => line.charged)), sum(lines.map((line) => line.logged))];
    return { from, to, currency: site.currency, charged, logged, lines };
  }

  /** A charge of a neighbouring day, which the gateway's clock has put into this one. */
  private async isKnown(siteId: string, { reference }: LogEntry): Promise<boolean> {
    if (!reference) return false;
    const row = await this.db.read.one<{ siteId: string }>(
      sql`select site_id from room_charges where reference = ${reference}`,
    );
    return row?.siteId === siteId;
  }
}

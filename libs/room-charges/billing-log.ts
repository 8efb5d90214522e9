import { Injectable } from '@nestjs/common';
import { DateTime } from 'luxon';
import { Gateways } from '#libs/gateways';
import type { BillingRecord, GatewayTime } from '#libs/inngate';
import { DAY, type Instant } from '#libs/runtime';
import type { Site } from '#libs/sites';
import { fromPmsAmount, PmsLink } from '#libs/stays';
import { referenceIn, type RoomCharge } from './room-charge.js';

const PAGE_SIZE = 200;
const MAX_PAGES = 100;

export interface LogEntry {
  /** Its zone and the gateway's clock are both assumed, so nothing but a list's bounds rests on it. */
  at: Instant | null;
  room: string;
  /** In minor units. */
  amount: number;
  description: string;
  reference: string | undefined;
}

/** `lookalike`: the room has an entry for the amount without any reference, as on a gateway that drops descriptions. */
export type Sighting = 'found' | 'lookalike' | 'absent';

function instantOf({ timeZone }: Site, time: GatewayTime | undefined): Instant | null {
  if (!time || time.kind === 'instant') return time?.at.getTime() ?? null;
  return DateTime.fromISO(time.kind === 'date' ? time.date : time.dateTime, { zone: timeZone }).toMillis();
}

/** The gateway's own record of what it posted. */
@Injectable()
export class BillingLog {
  constructor(
    private readonly gateways: Gateways,
    private readonly link: PmsLink,
  ) {}

  /** Reads every page, from a day before `from` to a day after `to`, which outlasts any wrong clock or zone. */
  async read(
    site: Site,
    range: { from: Instant; to?: Instant; room?: string },
  ): Promise<{ entries: LogEntry[]; isWhole: boolean }> {
    const settings = await this.link.settings(site);
    const query = {
      start: new Date(range.from - DAY),
      end: range.to === undefined ? undefined : new Date(range.to + DAY),
      roomNo: range.room,
      type: settings.type,
      count: PAGE_SIZE,
      // Oldest first, so that a posting made meanwhile shifts no page.
      sort: 'date',
      order: 'asc',
    } as const;
    const records = new Map<string, BillingRecord>();
    let isWhole = false;
    for (let page = 1; page <= MAX_PAGES && !isWhole; page++) {
      const before = records.size;
      for (const record of await this.gateways.at(site).pms.billingLog({ ...query, page })) {
        records.set(JSON.stringify([record.billingId, record.date, record.roomNo, record.description]), record);
      }
      // A short page is not the end: a gateway may cap its pages, or repeat the last one.
      isWhole = records.size === before;
    }
    const entries = [...records.values()].map(({ date, roomNo = '', amountMinorUnits = 0, description = '' }) => ({
      at: instantOf(site, date),
      room: roomNo,
      amount: fromPmsAmount(amountMinorUnits, site.currency, settings).amount,
      description,
      reference: referenceIn(description),
    }));
    return { entries, isWhole };
  }

  async lookFor(site: Site, { reference, room, amount, createdAt }: RoomCharge): Promise<Sighting> {
    const { entries } = await this.read(site, { from: createdAt, room });
    if (entries.some((entry) => entry.reference === reference)) return 'found';
    return entries.some((entry) => !entry.reference && entry.amount === amount) ? 'lookalike' : 'absent';
  }
}

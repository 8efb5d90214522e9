import { randomInt } from 'node:crypto';
import type { INestApplication } from '@nestjs/common';
import { Actor } from '#libs/authority';
import { Jobs } from '#libs/jobs';
import { Clock, DAY, HOUR, MINUTE, type Instant } from '#libs/runtime';
import { Refunds, Sales, Shifts } from '#libs/sales';
import { addDays, dayAt } from '#libs/sites';
import type { SampleChain } from './sample-chain.js';

const DAYS = 30;
const SOLD = ['day', 'day', 'day', 'fast', 'fast', 'week'];
const seller = Actor.system('sample-history');

type Hotel = SampleChain['hotels'][number];

/** Starts a month ago, and is wound forward until it shows the real time. */
export class RewoundClock extends Clock {
  private behindMs = DAYS * DAY;

  override now(): Instant {
    return Date.now() - this.behindMs;
  }

  windOn(ms: number): void {
    this.behindMs = Math.max(0, this.behindMs - ms);
  }
}

async function logIn(url: string, { slug, gateway }: Hotel, fields: Record<string, string>): Promise<void> {
  const body = new URLSearchParams({ sid: gateway.connect().sid(), ...fields });
  await (await fetch(`${url}/login/${slug}`, { method: 'POST', body, redirect: 'manual' })).arrayBuffer();
}

/** A guest buys a voucher at the desk. In the last days, which the dashboard shows, they also use it, not always at the first try. */
async function serveAGuest(app: INestApplication, url: string, hotel: Hotel, isRecent: boolean): Promise<void> {
  const order = { site: hotel.slug, plan: SOLD[randomInt(SOLD.length)], quantity: 1, note: 'Sample' };
  const { id, vouchers } = await app.get(Sales).sell(seller, { ...order, tender: randomInt(3) ? 'card' : 'cash' });
  if (randomInt(40) === 0)
    return void (await app.get(Refunds).reverse(seller, id, { kind: 'refund', reason: 'A sample refund' }));
  if (!isRecent) return;
  if (randomInt(4) === 0) await logIn(url, hotel, { method: 'voucher', code: 'SAMPLE-TYPO' });
  for (const { code } of vouchers) await logIn(url, hotel, { method: 'voucher', code });
  if ('free' in hotel.site.methods) await logIn(url, hotel, { method: 'free' });
}

/** Real sales, shifts and logins, made by Foyer itself while its clock runs fast. Each is marked as a sample. */
export async function liveAMonth(
  app: INestApplication,
  { url, hotels }: SampleChain,
  clock: RewoundClock,
): Promise<void> {
  const shifts = app.get(Shifts);
  for (let daysAgo = DAYS; daysAgo > 0; daysAgo--) {
    const open = await Promise.all(hotels.map(({ slug }) => shifts.open(seller, { site: slug, openingFloat: 10_000 })));
    const stepMs = daysAgo > 1 ? 4 * HOUR : 30 * MINUTE;
    for (let passed = 0; passed < DAY; passed += stepMs) {
      clock.windOn(stepMs);
      await Promise.all(hotels.filter(() => randomInt(3)).map((hotel) => serveAGuest(app, url, hotel, daysAgo <= 7)));
    }
    for (const { id } of daysAgo > 1 ? open : []) {
      await shifts.close(seller, id, { counted: (await shifts.get(seller, id)).expected ?? 0, note: 'Sample' });
    }
    if (daysAgo <= 7) await app.get(Jobs).runNow();
  }

  for (const { gateway, guests, site } of hotels) {
    for (const guest of guests) {
      const checkedIn = gateway.pms.checkIn({ ...guest, departure: departureAt(site, clock) });
      gateway.pms.addMessage(checkedIn, 'A sample message: your table is ready at eight.');
    }
  }
}

export function departureAt(site: { timeZone: string }, clock: Clock): string {
  return addDays(dayAt(site, clock.now()), 3);
}

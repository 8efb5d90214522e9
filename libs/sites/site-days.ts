import { DateTime } from 'luxon';
import type { Instant } from '#libs/runtime';

/** A calendar date, as `YYYY-MM-DD`. */
export type Day = string;

interface Zoned {
  timeZone: string;
}

export function dayAt({ timeZone }: Zoned, at: Instant): Day {
  return DateTime.fromMillis(at, { zone: timeZone }).toFormat('yyyy-MM-dd');
}

/** The instant at which the site's clocks show this day and time (`HH:MM`). */
export function instantAt({ timeZone }: Zoned, day: Day, time = '00:00'): Instant {
  return DateTime.fromISO(`${day}T${time}`, { zone: timeZone }).toMillis();
}

export function addDays(day: Day, days: number): Day {
  return DateTime.fromISO(day, { zone: 'utc' }).plus({ days }).toFormat('yyyy-MM-dd');
}

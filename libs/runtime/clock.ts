/** Milliseconds since the Unix epoch. */
export type Instant = number;

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** The one source of the time. Tests and the demo's sample history inject their own. */
export class Clock {
  now(): Instant {
    return Date.now();
  }
}

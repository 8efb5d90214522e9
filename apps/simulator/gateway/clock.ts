import { DateTime } from 'luxon';

const SPELLINGS = ['d LLL yyyy', 'd LLL yyyy H:mm:ss', 'd LLL yyyy H:mm', 'd LLLL yyyy', 'yyyy/M/d', 'M/d/yyyy'];

export const unixSeconds = (ms: number): number => Math.floor(ms / 1000);

export class Clock {
  skewMs = 0;

  /** @param steady True time in epoch ms. Running sessions go by it, so that a wrong date shortens none. */
  constructor(
    readonly steady: () => number,
    public timeZone: string,
  ) {}

  /** What the gateway believes the time to be, in epoch ms. */
  now(): number {
    return this.steady() + this.skewMs;
  }

  local(ms = this.now()): DateTime {
    return DateTime.fromMillis(ms, { zone: this.timeZone, locale: 'en-US' });
  }

  /** Reads the usual forms of GNU `date`. One without a zone is in the gateway's. */
  read(text: string): number | undefined {
    if (text === 'now') return this.now();
    if (/^@\d+$/.test(text)) return Number(text.slice(1)) * 1000;
    const options = { zone: this.timeZone, locale: 'en-US' };
    const readings = [
      DateTime.fromSQL(text, options),
      DateTime.fromISO(text, options),
      DateTime.fromRFC2822(text, options),
      ...SPELLINGS.map((spelling) => DateTime.fromFormat(text, spelling, options)),
    ];
    return readings.find((reading) => reading.isValid)?.toMillis();
  }
}

/** A time as the gateway or its PMS wrote it. Only an `instant` has a zone; the others are the hotel's wall clock. */
export type GatewayTime =
  /** `2026-03-24` */
  | { kind: 'date'; date: string }
  /** `2026-03-24T17:14:35` */
  | { kind: 'local'; dateTime: string }
  | { kind: 'instant'; at: Date };

const UNIX_SECONDS = /^\d{9,11}$/;
const RFC_1123 = /^(?:\w{3}, )?\d{1,2} \w{3} \d{4} \d\d:\d\d:\d\d (?:[+-]\d{4}|GMT|UTC)$/;
const CALENDAR = /^(\d{4}|\d\d)-?(\d\d)-?(\d\d)(?:[ T](\d\d):?(\d\d)(?::?(\d\d))?)?$/;

/** Reads Unix seconds, RFC 1123, and `YYMMDD`, `YYYYMMDD` or `YYYY-MM-DD` with or without a time of day. */
export function readTime(written: string | undefined): GatewayTime | undefined {
  if (!written) return undefined;
  if (UNIX_SECONDS.test(written)) return instant(Number(written) * 1000);
  if (RFC_1123.test(written)) return instant(Date.parse(written));

  const [, year, month, day, hour, minute, second] = CALENDAR.exec(written) ?? [];
  if (!year) return undefined;
  const date = `${year.padStart(4, '20')}-${month}-${day}`;
  const dateTime = `${date}T${hour ?? '00'}:${minute ?? '00'}:${second ?? '00'}`;
  if (!exists(dateTime)) return undefined;
  return hour ? { kind: 'local', dateTime } : { kind: 'date', date };
}

/** The epoch itself is how PHP prints a date that was never set. */
function instant(epochMs: number): GatewayTime | undefined {
  return epochMs > 0 ? { kind: 'instant', at: new Date(epochMs) } : undefined;
}

function exists(dateTime: string): boolean {
  const parsed = new Date(`${dateTime}Z`);
  return !Number.isNaN(parsed.getTime()) && parsed.toISOString().startsWith(dateTime);
}

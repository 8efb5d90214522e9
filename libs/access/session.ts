import { Key, sql, Table, Text, Whole, type Reader } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { MINUTE, type Instant } from '#libs/runtime';

/** How often the gateway is asked whether a device is still there. */
export const CHECK_EVERY_MS = 5 * MINUTE;

/** One device online at one site under a pass. */
@Table('sessions')
export class Session {
  @Key() id!: string;
  @Text() passId!: string;
  @Text() slotId!: string;
  @Text() siteId!: string;
  @Text() mac!: MacAddress;
  /** On the hotel's LAN. */
  @Text() ip!: string | null;
  @Whole() locationIndex!: number | null;
  @Text() method!: string;
  /** The terms that the guest accepted. None when no form was shown. */
  @Text() termsVersion!: string | null;
  @Whole() startedAt!: Instant;
  @Whole() checkAt!: Instant;
  @Whole() endedAt!: Instant | null;
  @Text() endReason!: string | null;
}

export type Whereabouts = Pick<Session, 'passId' | 'siteId' | 'mac'>;

export async function hasOpenSession(reader: Reader, { passId, siteId, mac }: Whereabouts): Promise<boolean> {
  const open = await reader.one(sql`
    select 1 from sessions where site_id = ${siteId} and mac = ${mac} and ended_at is null and pass_id = ${passId}`);
  return open !== undefined;
}

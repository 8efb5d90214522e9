import { Key, sql, Table, Text, Whole, type Reader } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import type { Instant } from '#libs/runtime';

@Table('device_blocks')
export class DeviceBlock {
  @Key() id!: string;
  @Text() mac!: MacAddress;
  /** `null` for the whole chain. */
  @Text() siteId!: string | null;
  @Text() reason!: string;
  @Text() createdBy!: string;
  @Whole() createdAt!: Instant;
}

export async function isBlocked(reader: Reader, mac: MacAddress, siteId: string): Promise<boolean> {
  const block = await reader.one(
    sql`select 1 from device_blocks where mac = ${mac} and (site_id is null or site_id = ${siteId})`,
  );
  return block !== undefined;
}

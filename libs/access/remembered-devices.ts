import { Injectable } from '@nestjs/common';
import { Database, sql, type Transaction } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { Jobs } from '#libs/jobs';
import { Clock, DAY, HOUR } from '#libs/runtime';

export interface RememberedDevice {
  method: string;
  holder: string;
}

/** Devices that may start their holder's next pass without credentials. */
@Injectable()
export class RememberedDevices {
  constructor(
    private readonly db: Database,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.forgetExpired('remembered_devices', HOUR, { key: ['mac'] });
  }

  /** Whether the device is remembered or has a slot. Most are neither, and this tells so in one query. */
  async hasBeenSeen(mac: MacAddress): Promise<boolean> {
    const seen = sql`select 1 from slots where mac = ${mac} union all select 1 from remembered_devices where mac = ${mac}`;
    return (await this.db.read.one(seen)) !== undefined;
  }

  find(mac: MacAddress): Promise<RememberedDevice | undefined> {
    return this.db.read.one(
      sql`select method, holder from remembered_devices where mac = ${mac} and expires_at > ${this.clock.now()}`,
    );
  }

  async remember(tx: Transaction, mac: MacAddress, { method, holder }: RememberedDevice, days: number): Promise<void> {
    await tx.run(sql`
      insert into remembered_devices (mac, method, holder, expires_at)
      values (${mac}, ${method}, ${holder}, ${this.clock.now() + days * DAY})
      on conflict (mac) do update set method = excluded.method, holder = excluded.holder, expires_at = excluded.expires_at`);
  }

  async forget(tx: Transaction, mac: MacAddress): Promise<void> {
    await tx.run(sql`delete from remembered_devices where mac = ${mac}`);
  }

  async forgetAllOf(tx: Transaction, holder: string): Promise<void> {
    await tx.run(sql`delete from remembered_devices where holder = ${holder}`);
  }
}

import { Injectable } from '@nestjs/common';
import { Database, sql, type Reader, type Transaction } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { Jobs } from '#libs/jobs';
import { Clock, DAY, HOUR, type Instant } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { endOf, type Pass } from './pass.js';

/** Longer than any ticket outlives its pass. */
const OUTLIVES_PASS_MS = 60 * DAY;

/** Which devices have left a pass, and when. A slot cannot tell: its row goes with its gateway account. */
@Injectable()
export class FreedDevices {
  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    jobs.forgetExpired('freed_devices', HOUR, { key: ['pass_id', 'device'] });
  }

  async note(tx: Transaction, pass: Pass, mac: MacAddress, by: 'guest' | 'staff'): Promise<void> {
    const now = this.clock.now();
    await tx.run(sql`
      insert into freed_devices (pass_id, device, freed_by, freed_at, expires_at)
      values (${pass.id}, ${this.digest(pass.id, mac)}, ${by}, ${now}, ${endOf(pass, now) + OUTLIVES_PASS_MS})`);
  }

  async since(passId: string, mac: MacAddress, from: Instant): Promise<boolean> {
    const freed = await this.db.read.one(sql`
      select 1 from freed_devices
      where pass_id = ${passId} and device = ${this.digest(passId, mac)} and freed_at >= ${from}`);
    return freed !== undefined;
  }

  /** When the guest freed a place, latest first. */
  async byGuestSince(passId: string, from: Instant, reader: Reader = this.db.read): Promise<Instant[]> {
    const rows = await reader.all<{ freedAt: Instant }>(sql`
      select freed_at from freed_devices
      where pass_id = ${passId} and freed_by = 'guest' and freed_at > ${from} order by freed_at desc`);
    return rows.map(({ freedAt }) => freedAt);
  }

  private digest(passId: string, mac: MacAddress): string {
    return this.keyring.digest('freed-device', `${passId} ${mac}`);
  }
}

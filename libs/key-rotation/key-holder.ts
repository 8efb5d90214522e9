import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database, sql } from '#libs/database';
import { CannotStart, Clock, DAY, Log, MINUTE, SECOND } from '#libs/runtime';
import { Handover, Keyring, type KeyUse } from '#libs/secrets';

export const KEYS_LOCK = 'data-keys';
export const REPORTS_EVERY_MS = MINUTE;
const FORGOTTEN_AFTER_MS = 30 * DAY;
const MISSED = 'The secret key was rotated while this node was away. Start it with the new key.';

/** A serving node's part in a rotation: it takes new data keys, and says which it holds and which it writes with. */
@Injectable()
export class KeyHolder implements OnModuleDestroy {
  private readonly handover = new Handover();
  private reported = { holds: 0, uses: 0, at: 0 };
  private timer?: NodeJS.Timeout;
  private looking?: Promise<void>;

  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {}

  async start(): Promise<void> {
    await this.report();
    if (!(await this.catchUp())) throw new CannotStart(MISSED);
    // While the database is away no key can change, and the first look that works catches up.
    this.timer = setInterval(() => void this.look().catch(() => undefined), SECOND).unref();
  }

  /** Brings the keyring up to date, as happens every second anyway. */
  look(): Promise<void> {
    return (this.looking ??= this.lookAndReport().finally(() => (this.looking = undefined)));
  }

  async onModuleDestroy(): Promise<void> {
    if (!this.timer) return;
    clearInterval(this.timer);
    // A row that stays behind is harmless: its private key ends with this process.
    await this.looking?.catch(() => undefined);
    await this.db
      .write((tx) => tx.run(sql`delete from key_holders where public_key = ${this.handover.publicKey}`))
      .catch(() => undefined);
  }

  private async lookAndReport(): Promise<void> {
    const hasAll = await this.catchUp();
    const { holds, uses, at } = this.reported;
    const isSame = holds === this.keyring.newestKeyId && uses === this.keyring.currentKeyId;
    if (isSame && this.clock.now() < at + REPORTS_EVERY_MS) return;
    if (!hasAll) this.log.error(MISSED);
    await this.report();
  }

  /** Says whether this node now holds every key. */
  private async catchUp(): Promise<boolean> {
    const uses = await this.db.read.all<KeyUse>(sql`select id, used_from from data_keys`);
    if (uses.length > this.keyring.newestKeyId) {
      const own = await this.db.read.one<{ parcel: string | null }>(
        sql`select parcel from key_holders where public_key = ${this.handover.publicKey}`,
      );
      if (own?.parcel) this.keyring.learn(this.handover.unpack(own.parcel));
    }
    this.keyring.follow(uses);
    return uses.length <= this.keyring.newestKeyId;
  }

  private async report(): Promise<void> {
    const [holds, uses, at] = [this.keyring.newestKeyId, this.keyring.currentKeyId, this.clock.now()];
    await this.db.write(async (tx) => {
      // So a rotation either finds this row, or has committed by the time a starting node looks.
      await tx.lock(KEYS_LOCK);
      await tx.run(sql`
        insert into key_holders (public_key, holds, uses, seen_at) values (${this.handover.publicKey}, ${holds}, ${uses}, ${at})
        on conflict (public_key) do update set holds = excluded.holds, uses = excluded.uses, seen_at = excluded.seen_at`);
      await tx.run(sql`delete from key_holders where seen_at < ${at - FORGOTTEN_AFTER_MS}`);
    });
    this.reported = { holds, uses, at };
  }
}

import { freshSlot, type GatewayAccount, type SharingSlot } from './accounts.js';
import { unixSeconds, type Clock } from './clock.js';
import type { Client, Session } from './lan.js';
import type { Quirks } from './quirks.js';
import type { Radius } from './radius.js';

/** Who is online. No timer runs: a session ends when it is looked at after its time, so a test may move the clock. */
export class Sessions {
  constructor(
    private readonly clock: Clock,
    private readonly radius: Radius,
    private readonly quirks: () => Quirks,
  ) {}

  of(client: Client): Session | undefined {
    if (client.session && this.isOver(client.session)) this.end(client);
    return client.session;
  }

  start(client: Client, account?: GatewayAccount): Session {
    this.end(client);
    const startedAt = this.clock.steady();
    const session: Session = { account, startedAt, publicIp: account?.plan.publicIp === 'on' };
    client.session = session;
    client.lastAccount = account;
    client.logins += 1;
    if (!account) return session;

    let slot = account.slots.find(({ mac }) => mac === client.mac);
    if (!slot) account.slots.push((slot = freshSlot(account, client.mac, startedAt)));
    session.slot = slot;
    session.endsAt = slot.msLeft === undefined ? slot.endsAt : startedAt + slot.msLeft;
    account.loginCount += 1;
    this.report('start', client, account);
    return session;
  }

  end(client: Client): void {
    if (!client.session) return;
    const { account, slot } = client.session;
    if (slot?.msLeft !== undefined) slot.msLeft = this.msLeft(slot, client.session);
    client.session = undefined;
    this.report('stop', client, account);
  }

  setMinutes(session: Session, minutes: number): void {
    session.endsAt = this.clock.steady() + minutes * 60_000;
    if (session.slot?.endsAt !== undefined) session.slot.endsAt = session.endsAt;
  }

  /** Gives the bytes that got through. */
  carry(client: Client, bytes: number): number {
    const session = this.of(client);
    if (!session) return 0;
    const { slot, account } = session;
    const cutOff = account?.plan.whenVolumeSpent === 'logout';
    const carried = cutOff ? Math.min(bytes, slot?.bytesLeft ?? Infinity) : bytes;
    if (slot?.bytesLeft !== undefined) slot.bytesLeft = Math.max(0, slot.bytesLeft - bytes);
    client.bytesUsed += carried;
    return carried;
  }

  /** Undefined where time is not limited. `running` counts only if it is this slot's session. */
  msLeft(slot: SharingSlot | undefined, running?: Session): number | undefined {
    const endsAt = running && running.slot === slot ? running.endsAt : slot?.endsAt;
    return endsAt === undefined ? slot?.msLeft : Math.max(0, endsAt - this.clock.steady());
  }

  private isOver({ account, slot, endsAt }: Session): boolean {
    if (endsAt !== undefined && this.clock.steady() >= endsAt) return true;
    if (!account) return false;
    if (slot?.bytesLeft === 0 && account.plan.whenVolumeSpent === 'logout') return true;
    return this.quirks().validUntilEndsSession && unixSeconds(this.clock.now()) >= (account.validUntil ?? Infinity);
  }

  private report(status: 'start' | 'stop', { mac }: Client, account?: GatewayAccount): void {
    if (account?.creator === 'radius') this.radius.accounting.push({ status, user: account.billingId, mac });
  }
}

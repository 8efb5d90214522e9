import type { GatewayAccount } from './gateway/accounts.js';
import type { Gateway } from './gateway/gateway.js';
import { isMac, ppliOf, randomMac, vlanOf, type Client, type Session } from './gateway/lan.js';

export interface DeviceOptions {
  /** Random by default. A MAC that the gateway has seen is that device coming back. */
  mac?: string;
  /** An index or a name. */
  location?: number | string;
  vlan?: number | string;
  /** The page that the device asks for; by default the pretend internet. */
  wants?: string;
}

/** A guest's phone or laptop. It holds no state of its own, so two for one MAC always agree. */
export class Device {
  constructor(
    private readonly gateway: Gateway,
    readonly client: Client,
  ) {}

  get mac(): string {
    return this.client.mac;
  }

  get ip(): string {
    return this.client.ip;
  }

  get location(): number {
    return this.client.location;
  }

  get vlan(): string {
    return vlanOf(this.client.ppli);
  }

  get ppli(): string {
    return this.client.ppli;
  }

  get wants(): string {
    return this.client.lastUrl;
  }

  get online(): boolean {
    return this.session !== undefined;
  }

  /** The account of the running session, even one that has been deleted since. */
  get account(): GatewayAccount | undefined {
    return this.session?.account;
  }

  get publicIp(): boolean {
    return this.session?.publicIp ?? false;
  }

  /** Undefined when offline or unlimited, like `bytesLeft`. */
  get secondsLeft(): number | undefined {
    const { session } = this;
    const ms = session && this.gateway.sessions.msLeft(session.slot, session);
    return ms === undefined ? undefined : Math.ceil(ms / 1000);
  }

  get bytesLeft(): number | undefined {
    return this.session?.slot?.bytesLeft;
  }

  get bytesUsed(): number {
    return this.client.bytesUsed;
  }

  /** Runs `auth_init` as the walled garden does, which is no API call. A device that had left comes back. */
  sid({ fresh = false } = {}): string {
    return this.gateway.catchInWalledGarden(this.gateway.join(this.mac), fresh);
  }

  /** Gives the bytes that got through: none when offline, and no more than the balance. */
  use(bytes: number): number {
    if (!Number.isSafeInteger(bytes) || bytes < 0) throw new RangeError(`${bytes} is not a number of bytes.`);
    return this.gateway.sessions.carry(this.client, bytes);
  }

  /** Stops answering the gateway's probes, while the gateway still lists it. */
  fallSilent(failedProbes = 3): void {
    this.client.failedProbes = failedProbes;
  }

  /** Goes off the LAN, which ends its session. */
  leave(): void {
    this.gateway.sessions.end(this.client);
    this.client.connected = false;
  }

  private get session(): Session | undefined {
    return this.gateway.sessions.of(this.client);
  }
}

/** Brings devices onto the LAN. */
export class Doorway {
  /** A browser has no MAC to show, so a request that names none is taken to come from this device. */
  lastPlayed?: Device;

  constructor(
    private readonly gateway: Gateway,
    private readonly internetUrl: () => string,
  ) {}

  connect({ mac = randomMac(), location, vlan, wants }: DeviceOptions = {}): Device {
    if (!isMac(mac)) throw new RangeError(`"${mac}" is not a MAC address. Write it like 02:00:5E:10:00:01.`);
    if (!/^\d{0,4}$/.test(String(vlan ?? ''))) throw new RangeError(`"${vlan}" is not a VLAN id, such as 210.`);
    const ppli = vlan === undefined ? undefined : ppliOf(vlan);
    const client = this.gateway.join(mac, { location: this.indexOf(location), ppli });
    client.lastUrl = wants ?? (client.lastUrl || `${this.internetUrl()}?mac=${client.mac}`);
    client.firstUrl ||= client.lastUrl;
    return (this.lastPlayed = new Device(this.gateway, client));
  }

  devices(): Device[] {
    return this.gateway.lan.all().flatMap((client) => (client.connected ? new Device(this.gateway, client) : []));
  }

  private indexOf(location: number | string | undefined): number | undefined {
    if (typeof location !== 'string') return location;
    const found = this.gateway.lan.locations.find(({ name, index }) => name === location || String(index) === location);
    if (!found) throw new RangeError(`The gateway has no location "${location}".`);
    return found.index;
  }
}

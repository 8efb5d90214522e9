import { randomInt, randomUUID } from 'node:crypto';
import type { GatewayAccount, SharingSlot } from './accounts.js';

const SIDS_PER_CLIENT = 16;
const MAC_SPACE = 2 ** 40;
// An odd stride visits the whole space before it repeats, so no two simulators of a process give out the same MAC.
const MAC_STRIDE = 0x9e3779b97f;
let lastMac = randomInt(MAC_SPACE);

export interface GatewayLocation {
  index: number;
  name: string;
  /** Only a `charged` location, the default, allows a login. */
  access?: 'charged' | 'closed';
  zone?: number;
  maxLogins?: number;
}

export const DEFAULT_LOCATIONS: readonly GatewayLocation[] = [
  { index: 1, name: 'Lobby' },
  { index: 2, name: 'Rooms' },
  { index: 3, name: 'Ballroom' },
];

export interface Session {
  /** Both absent when the SID alone admitted the device. */
  account?: GatewayAccount;
  slot?: SharingSlot;
  /** Epoch ms by the steady clock, like `endsAt`. */
  startedAt: number;
  endsAt?: number;
  publicIp: boolean;
}

export interface Client {
  readonly mac: string;
  ip: string;
  location: number;
  ppli: string;
  connected: boolean;
  failedProbes: number;
  vlanMoved: boolean;
  firstUrl: string;
  lastUrl: string;
  bytesUsed: number;
  /** How often it has been admitted. */
  logins: number;
  sids: string[];
  /** May have run out: read it through `Sessions.of`. */
  session?: Session;
  lastAccount?: GatewayAccount;
}

export interface Place {
  ip?: string;
  location?: number;
  ppli?: string;
}

export interface SidRecord extends Required<Place> {
  sid: string;
  client: Client;
  extras: Record<string, string>;
}

export const vlanOf = (ppli: string): string => ppli.split('.')[1] ?? '';
export const ppliOf = (vlan: string | number): string => (vlan === '' ? 'eth0' : `eth0.${vlan}`);
export const isMac = (text: string): boolean => /^[0-9a-f]{2}(:[0-9a-f]{2}){5}$/i.test(text);

export function randomMac(): string {
  lastMac = (lastMac + MAC_STRIDE) % MAC_SPACE;
  return `02${lastMac.toString(16).padStart(10, '0').toUpperCase().replace(/../g, ':$&')}`;
}

/** The devices that the gateway has seen, and the SIDs that it gave them. */
export class Lan {
  private readonly clients = new Map<string, Client>();
  private readonly sids = new Map<string, SidRecord>();

  constructor(readonly locations: GatewayLocation[]) {}

  join(mac: string, place: Place = {}): Client {
    const client = this.seen(mac) ?? this.meet(mac.toUpperCase(), place);
    if (place.ppli !== undefined && place.ppli !== client.ppli) client.vlanMoved = true;
    client.ip = place.ip ?? client.ip;
    client.location = place.location ?? client.location;
    client.ppli = place.ppli ?? client.ppli;
    client.connected = true;
    client.failedProbes = 0;
    return client;
  }

  seen(mac: string): Client | undefined {
    return this.clients.get(mac.toUpperCase());
  }

  present(mac: string): Client | undefined {
    const client = this.seen(mac);
    return client?.connected ? client : undefined;
  }

  all(): Client[] {
    return [...this.clients.values()];
  }

  location(index: number): GatewayLocation | undefined {
    return this.locations.find((location) => location.index === index);
  }

  issueSid(client: Client, extras: Record<string, string>, fresh: boolean): SidRecord {
    let sid = client.sids.at(-1);
    if (fresh || sid === undefined) {
      sid = randomUUID().replaceAll('-', '');
      if (client.sids.push(sid) > SIDS_PER_CLIENT) this.sids.delete(client.sids.shift() ?? '');
    }
    const record = { sid, client, ip: client.ip, location: client.location, ppli: client.ppli, extras };
    this.sids.set(sid, record);
    return record;
  }

  sid(sid: string): SidRecord | undefined {
    return this.sids.get(sid);
  }

  forgetSids(client: Client): void {
    for (const sid of client.sids.splice(0)) this.sids.delete(sid);
  }

  private meet(mac: string, place: Place): Client {
    const host = this.clients.size;
    const subnet = Math.floor(host / 250);
    const client: Client = {
      mac,
      ip: `10.${(10 + (subnet >> 8)) & 255}.${subnet & 255}.${2 + (host % 250)}`,
      location: this.locations[0]?.index ?? 1,
      ppli: place.ppli ?? 'eth0',
      connected: true,
      failedProbes: 0,
      vlanMoved: false,
      firstUrl: '',
      lastUrl: '',
      bytesUsed: 0,
      logins: 0,
      sids: [],
    };
    this.clients.set(mac, client);
    return client;
  }
}

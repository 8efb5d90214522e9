import { Info } from 'luxon';
import { Accounts, type GatewayAccount } from './accounts.js';
import { Clock } from './clock.js';
import { DEFAULT_LOCATIONS, Lan, vlanOf, type Client, type GatewayLocation, type Place } from './lan.js';
import { DEFAULT_PLANS, Plans, type NewPlan } from './plans.js';
import { Pms } from './pms.js';
import { changeQuirks, defaultQuirks, type Quirks } from './quirks.js';
import { Radius } from './radius.js';
import { Sessions } from './sessions.js';

/** What a gateway's administrator can change while it runs. */
export interface Settings {
  name: string;
  apiPassword: string;
  /** What the walled-garden rule gives to `auth_init`, like `successUrl`. */
  secret?: string;
  successUrl?: string;
  /** Try a re-login before sending a device to the login page. */
  reloginFirst: boolean;
  /** Whether the gateway's own login processor admits guests. */
  ownLogins: boolean;
  /** Where the gateway's own login processor ends. */
  ownLoginSuccessUrl?: string;
}

export interface Configuration extends Partial<Settings> {
  /** The zone of the dates that the gateway prints. */
  timeZone?: string;
  quirks?: Partial<Quirks>;
}

export interface GatewayOptions extends Configuration {
  /** Epoch ms. */
  now?: () => number;
  /** These replace the default plans, as `locations` does the default locations. */
  plans?: readonly NewPlan[];
  locations?: readonly GatewayLocation[];
}

export interface Vlan {
  name: string;
  description: string;
  group: string;
  maxLogins?: number;
}

export interface DataEntry {
  name: string;
  key: string;
  /** Unix seconds. */
  timestamp: number;
  fields: Record<string, string>;
}

export interface CardCharge {
  reference: string;
  minorUnits: number;
  invoice: string;
  lastDigits: string;
}

/** All that one gateway knows. It has no sockets. */
export class Gateway {
  readonly settings: Settings = { name: 'Sample Hotel', apiPassword: 'admin', reloginFirst: false, ownLogins: true };
  quirks: Quirks = defaultQuirks;
  readonly clock: Clock;
  readonly lan: Lan;
  readonly accounts: Accounts;
  readonly sessions: Sessions;
  readonly pms: Pms;
  readonly plans = new Plans();
  readonly radius = new Radius();
  /** MAC addresses and user ids. */
  readonly blacklist = new Set<string>();
  /** By VLAN id; the entry for no VLAN has the empty id. */
  readonly vlans = new Map<string, Vlan>([['', { name: 'No VLAN', description: '', group: 'Default' }]]);
  readonly data = new Map<string, DataEntry>();
  readonly cardCharges: CardCharge[] = [];

  constructor(options: GatewayOptions) {
    this.clock = new Clock(options.now ?? (() => Date.now()), 'UTC');
    this.lan = new Lan((options.locations ?? DEFAULT_LOCATIONS).map((location) => ({ ...location })));
    this.accounts = new Accounts(this.clock);
    this.sessions = new Sessions(this.clock, this.radius, () => this.quirks);
    this.pms = new Pms(this.clock);
    for (const plan of options.plans ?? DEFAULT_PLANS) this.plans.add(plan);
    this.configure(options);
  }

  /** An optional setting given as `undefined` is cleared. */
  configure(changes: Configuration): void {
    const { settings } = this;
    const { timeZone = this.clock.timeZone } = changes;
    if (timeZone !== 'UTC' && !Info.isValidIANAZone(timeZone)) throw new RangeError(`Unknown time zone "${timeZone}".`);
    this.quirks = changeQuirks(this.quirks, changes.quirks);
    this.clock.timeZone = timeZone;
    settings.name = changes.name ?? settings.name;
    settings.apiPassword = changes.apiPassword ?? settings.apiPassword;
    settings.reloginFirst = changes.reloginFirst ?? settings.reloginFirst;
    settings.ownLogins = changes.ownLogins ?? settings.ownLogins;
    for (const optional of ['secret', 'successUrl', 'ownLoginSuccessUrl'] as const) {
      if (optional in changes) settings[optional] = changes[optional];
    }
  }

  join(mac: string, place?: Place): Client {
    const client = this.lan.join(mac, place);
    const vlan = vlanOf(client.ppli);
    if (!this.vlans.has(vlan)) this.vlans.set(vlan, { name: `VLAN ${vlan}`, description: '', group: 'Default' });
    return client;
  }

  /** `auth_init` as the walled-garden rule runs it. */
  catchInWalledGarden(client: Client, fresh = false): string {
    const { successUrl, secret } = this.settings;
    const extras = { ...(successUrl && { successURL: successUrl }), ...(secret && { secret }) };
    return this.lan.issueSid(client, extras, fresh || !this.quirks.sidReused).sid;
  }

  deleteAccount(account: GatewayAccount): void {
    this.accounts.remove(account);
    if (!this.quirks.deleteEndsSession) return;
    for (const { mac } of account.slots) {
      const client = this.lan.seen(mac);
      if (client?.session?.account === account) this.sessions.end(client);
    }
  }

  /** Sessions and SIDs live in memory. Accounts, balances and re-login data are on disk. */
  reboot(): void {
    for (const client of this.lan.all()) {
      this.sessions.end(client);
      this.lan.forgetSids(client);
    }
  }
}

import { createServer } from 'node:http';
import { createServer as createTlsServer, Server as TlsServer } from 'node:https';
import { Doorway, type Device, type DeviceOptions } from './device.js';
import { Faults } from './faults.js';
import type { AccountDetails, GatewayAccount } from './gateway/accounts.js';
import { Gateway, type Configuration, type GatewayOptions } from './gateway/gateway.js';
import type { GatewayPlan, NewPlan } from './gateway/plans.js';
import type { Pms } from './gateway/pms.js';
import type { Radius } from './gateway/radius.js';
import { randomText } from './modules/credentials.js';
import type { Call } from './modules/dispatch.js';
import { Api } from './web/api.js';
import { makeCertificate, sharedCertificate, tlsOptions, type Certificate } from './web/certificate.js';
import { GuestLan } from './web/guest-lan.js';
import { Listener } from './web/listener.js';

export interface SimulatorOptions extends GatewayOptions {
  host?: string;
  /** Any free port by default, like `lanPort`. */
  apiPort?: number;
  lanPort?: number;
  tls?: boolean;
  /** By default the simulators of a process share one certificate. */
  freshCertificate?: boolean;
  recordCalls?: boolean;
}

export type NewAccount = Partial<AccountDetails> & { planName?: string };

export async function startSimulator(options: SimulatorOptions = {}): Promise<Simulator> {
  const { host = '127.0.0.1', apiPort = 0, lanPort = 0, tls = true, freshCertificate } = options;
  const certificate = tls ? await (freshCertificate ? makeCertificate() : sharedCertificate()) : undefined;
  const simulator = new Simulator(options, certificate);
  await simulator.open(host, apiPort, lanPort);
  return simulator;
}

/** A stand-in InnGate: the API on one port, the guest LAN on another, and handles on its state. */
export class Simulator {
  /** The whole state, for what has no handle here: VLANs, the blacklist, stored data, card charges. */
  readonly gateway: Gateway;
  readonly faults: Faults;
  readonly pms: Pms;
  readonly radius: Radius;
  /** The API calls that arrived, oldest first. Set its length to 0 to start afresh. */
  readonly calls: Call[];
  private readonly doorway: Doorway;
  private readonly wan: Listener;
  private readonly lan: Listener;

  constructor(
    options: SimulatorOptions,
    private certificate?: Certificate,
  ) {
    this.gateway = new Gateway(options);
    this.pms = this.gateway.pms;
    this.radius = this.gateway.radius;
    this.faults = new Faults(this.gateway, () => this.wan.cutConnections());
    this.doorway = new Doorway(this.gateway, () => this.internetUrl);

    const api = new Api(this.gateway, this.faults, options.recordCalls ?? true);
    const guestLan = new GuestLan(this.gateway, this.doorway, this.faults);
    const { legacyTls } = this.gateway.quirks;
    this.calls = api.calls;
    this.wan = new Listener(
      certificate ? createTlsServer(tlsOptions(certificate, legacyTls)) : createServer(),
      () => this.faults.state !== 'down',
    );
    this.wan.server.on('request', (request, response) => api.handle(request, response));
    this.lan = new Listener(createServer());
    this.lan.server.on('request', (request, response) => {
      if (request.url?.startsWith('/api/')) api.handle(request, response);
      else guestLan.handle(request, response).catch(() => response.destroy());
    });
  }

  get name(): string {
    return this.gateway.settings.name;
  }

  /** An origin, like `lanUrl`. */
  get apiUrl(): string {
    return this.wan.url;
  }

  get lanUrl(): string {
    return this.lan.url;
  }

  get loginUrl(): string {
    return `${this.lanUrl}/login.init`;
  }

  get internetUrl(): string {
    return `${this.lanUrl}/internet`;
  }

  get apiPassword(): string {
    return this.gateway.settings.apiPassword;
  }

  /** Lower-case hex; empty without TLS. */
  get certificateSha256(): string {
    return this.certificate?.sha256 ?? '';
  }

  get certificatePem(): string {
    return this.certificate?.cert ?? '';
  }

  /** Quirks that are not named keep their values. */
  configure(changes: Configuration): void {
    const { legacyTls } = this.gateway.quirks;
    this.gateway.configure(changes);
    if (this.gateway.quirks.legacyTls !== legacyTls) this.restartTls();
  }

  /** As when the gateway is swapped for another. */
  async replaceCertificate(): Promise<void> {
    this.certificate &&= await makeCertificate();
    this.restartTls();
  }

  connect(options?: DeviceOptions): Device {
    return this.doorway.connect(options);
  }

  /** Those on the LAN, online or not. */
  devices(): Device[] {
    return this.doorway.devices();
  }

  /** The live records: a change to one takes effect. */
  accounts(): GatewayAccount[] {
    return this.gateway.accounts.all();
  }

  /** Makes an account as the gateway's own administrator would, by default on the first plan. */
  addAccount({ planName, ...details }: NewAccount = {}): GatewayAccount {
    const { plans, accounts } = this.gateway;
    const plan = planName === undefined ? plans.all()[0] : plans.named(planName);
    if (!plan) throw new RangeError(`The gateway has no plan "${planName}".`);
    const made = details.code ? {} : { userId: randomText(10), password: randomText(10) };
    const account = accounts.add(plan, { ...made, ...details });
    if (!account) throw new RangeError('The gateway already has an account with that user id or code.');
    return account;
  }

  /** As when the gateway's database is lost. */
  dropAccounts(): void {
    for (const account of this.accounts()) this.gateway.deleteAccount(account);
  }

  addPlan(plan: NewPlan): GatewayPlan {
    return this.gateway.plans.add(plan);
  }

  expireSids(): void {
    const { lan } = this.gateway;
    for (const client of lan.all()) lan.forgetSids(client);
  }

  async open(host: string, apiPort: number, lanPort: number): Promise<void> {
    try {
      await this.wan.open(host, apiPort);
      await this.lan.open(host, lanPort);
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.wan.close(), this.lan.close()]);
  }

  private restartTls(): void {
    if (!this.certificate || !(this.wan.server instanceof TlsServer)) return;
    this.wan.server.setSecureContext(tlsOptions(this.certificate, this.gateway.quirks.legacyTls));
    this.wan.cutConnections();
  }
}

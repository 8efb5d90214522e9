import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, inject } from 'vitest';
import { ApiKeys } from '#libs/api-keys';
import { Actor, type Role } from '#libs/authority';
import { Jobs } from '#libs/jobs';
import { Log, Settings, type Environment } from '#libs/runtime';
import { startServer, type Server } from '../../apps/server/server.js';
import { startSimulator, type Simulator, type SimulatorOptions } from '../../apps/simulator/index.js';
import { apiClient, type ApiClient } from './api-client.js';
import { TestClock } from './clock.js';
import { freePort } from './free-port.js';
import { Hotel } from './hotel.js';
import { createDatabase } from './postgres.js';

export const owner = Actor.system('test');

/** The real server in this process, on a database of its own. Jobs run only when a test calls `settle`. */
export class TestFoyer {
  readonly clock = new TestClock();
  /** Every line logged so far. */
  readonly logged: string[] = [];
  environment: Environment = {};
  url = '';
  /** With an owner's rights. */
  api!: ApiClient;
  readonly hotels: Hotel[] = [];
  private server?: Server;
  private readonly gateways: Simulator[] = [];
  private made = 0;

  async start(environment: Environment = {}) {
    const postgresUrl = inject('postgresUrl');
    this.environment = {
      FOYER_HOST: '127.0.0.1',
      FOYER_PORT: String(await freePort()),
      FOYER_DATA_DIR: mkdtempSync(join(tmpdir(), 'foyer-test-')),
      ...(postgresUrl && {
        FOYER_DATABASE_URL: await createDatabase(postgresUrl),
        FOYER_SECRET_KEY: 'a key for tests, of thirty-two or more',
      }),
      ...environment,
    };
    await this.restart();
    this.api = await this.apiAs('owner');
    return this;
  }

  /** Stops the server alone, until `restart`. */
  async pause() {
    await this.server?.stop();
    this.server = undefined;
  }

  /** A new server on the same data and port. */
  async restart() {
    await this.pause();
    const settings = Settings.from(this.environment);
    const write = (line: string) => {
      this.logged.push(line);
      if (line.startsWith('{"level":50')) console.error(line);
    };
    this.server = await startServer(
      { settings, log: new Log('info', { write }), clock: this.clock },
      { runJobs: false },
    );
    this.environment.FOYER_PORT = String(this.server.port);
    this.url = `http://127.0.0.1:${this.server.port}`;
  }

  async stop() {
    await Promise.all(this.gateways.map((gateway) => gateway.close()));
    await this.server?.stop();
    rmSync(this.environment.FOYER_DATA_DIR!, { recursive: true, force: true });
  }

  get app() {
    return this.server!.app;
  }

  /** One of the server's services. */
  get<T>(service: abstract new (...args: never[]) => T): T {
    return this.app.get(service);
  }

  /** Puts the clock forward, then runs the background jobs. The second round takes up what the first one caused. */
  async settle(afterMs = 0) {
    this.clock.advance(afterMs);
    await this.get(Jobs).runNow();
    await this.get(Jobs).runNow();
  }

  async apiAs(role: Role, hotels?: Hotel[]) {
    const siteIds = hotels?.map(({ id }) => id) ?? null;
    return apiClient(
      this.url,
      (await this.get(ApiKeys).create(owner, { name: `${role} ${++this.made}`, role, siteIds })).key,
    );
  }

  /** Makes a plan (one hour, one device, five euros, unless told otherwise) and returns its slug. */
  async addPlan(fields: object = {}): Promise<string> {
    const standard = {
      slug: `plan-${++this.made}`,
      name: 'One hour',
      durationMinutes: 60,
      devices: 1,
      gatewayPlan: 'Basic',
      prices: { EUR: 500 },
    };
    return (await this.api.ok('post', '/plans', { ...standard, ...fields })).slug;
  }

  /** Makes a site, with vouchers and members unless told otherwise, and a simulated gateway that shares the test's clock. */
  async addHotel(
    { gateway: settings, ...fields }: { gateway?: object; [field: string]: unknown } = {},
    options: SimulatorOptions = {},
  ) {
    const slug = String(fields.slug ?? `hotel-${++this.made}`);
    const gateway = await startSimulator({
      apiPassword: 'the-api-password',
      secret: 'the-login-secret',
      successUrl: `${this.url}/login/${slug}`,
      now: () => this.clock.now(),
      ...options,
    });
    this.gateways.push(gateway);
    const { apiUrl: url, apiPassword, certificateSha256, loginUrl } = gateway;
    const site = await this.api.ok('post', '/sites', {
      slug,
      name: `Hotel ${this.made}`,
      timeZone: 'Europe/Paris',
      currency: 'EUR',
      methods: { voucher: {}, member: {} },
      gateway: {
        url,
        apiPassword,
        certificateSha256,
        loginUrl,
        secret: options.secret ?? 'the-login-secret',
        ...settings,
      },
      ...fields,
    });
    const hotel = new Hotel(this.url, site.id, slug, gateway);
    this.hotels.push(hotel);
    return hotel;
  }
}

/** One server for the tests of a file or a `describe`. They keep apart by each making its own hotel. */
export function useFoyer(environment: Environment | (() => Environment | Promise<Environment>) = {}) {
  const foyer = new TestFoyer();
  beforeAll(
    async () => void (await foyer.start(typeof environment === 'function' ? await environment() : environment)),
  );
  afterAll(() => foyer.stop());
  return foyer;
}

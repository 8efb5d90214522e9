import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile, type Environment } from '#libs/runtime';
import { startSimulator, type Simulator } from '../../apps/simulator/index.js';
import { runFoyer, serveFoyer, startListener, type Listener } from '../support/foyer-process.js';
import { Guests, type Door } from './guests.js';
import { repeat, WARM_UP_LOGINS } from './load.js';
import { ProcessGauge } from './process-gauge.js';

const MAX_BATCH = 100_000;

/** Beside the project, because the system's temporary folder may be in memory, where a commit costs nothing. */
export function scratchFolder() {
  mkdirSync(packageFile('.cache'), { recursive: true });
  return mkdtempSync(packageFile('.cache', 'bench-'));
}

export const startGateways = (count: number) =>
  Promise.all(Array.from({ length: count }, () => startSimulator({ recordCalls: false })));

/** The real `foyer serve`, with logging, audit, throttling and jobs as in production, set up through its REST API. */
export class Chain {
  readonly gauge: ProcessGauge;
  doors: Door[] = [];
  guests!: Guests;
  private codes: string[] = [];

  private constructor(
    readonly server: Listener,
    readonly environment: Environment,
    private readonly key: string,
  ) {
    this.gauge = new ProcessGauge(server.pid);
  }

  static async start(settings: Environment = {}) {
    const environment = {
      FOYER_DATA_DIR: settings.FOYER_DATA_DIR ?? scratchFolder(),
      NODE_OPTIONS: process.env.BENCH_NODE_OPTIONS,
      ...settings,
    };
    const { stdout, stderr } = await runFoyer(['api-key', 'create', '--name', 'bench'], {
      ...environment,
      NODE_OPTIONS: undefined,
    });
    if (!stdout) throw new Error(stderr);
    return new Chain(await serveFoyer(environment), environment, stdout.trim());
  }

  /** A new installation with one plan and a site for each gateway. */
  static async open(gateways: Simulator[], settings: Environment = {}) {
    const chain = await Chain.start(settings);
    await chain.addPlan();
    await chain.putSites(gateways.length, gateways, 'POST');
    return chain;
  }

  async call(method: string, path: string, body?: object, accept = 'application/json') {
    const headers = {
      authorization: `Bearer ${this.key}`,
      accept,
      ...(body && { 'content-type': 'application/json' }),
    };
    const response = await fetch(`${this.server.url}/api/v1${path}`, {
      method,
      headers,
      body: body && JSON.stringify(body),
    });
    if (!response.ok) throw new Error(`${method} ${path} gave ${response.status}: ${await response.text()}`);
    return response;
  }

  async addPlan(slug = 'day', durationMinutes = 1440) {
    await this.call('POST', '/plans', {
      slug,
      name: 'Day',
      durationMinutes,
      devices: 10_000,
      gatewayPlan: 'Basic',
      prices: { EUR: 500 },
    });
  }

  /** Adds sites, or points those that exist at these gateways. Sites share the gateways in turn. */
  async putSites(count: number, gateways: Simulator[], method: 'POST' | 'PATCH') {
    this.doors = Array.from({ length: count }, (_, index) => ({
      slug: `hotel-${index}`,
      gateway: gateways[index % gateways.length]!,
    }));
    for (const {
      slug,
      gateway: { apiUrl: url, apiPassword, certificateSha256 },
    } of this.doors) {
      const gateway = { url, apiPassword, certificateSha256 };
      const site = {
        slug,
        name: `Sample ${slug}`,
        timeZone: 'Europe/Paris',
        currency: 'EUR',
        methods: { voucher: {}, member: {} },
        gateway,
      };
      await (method === 'POST' ? this.call(method, '/sites', site) : this.call(method, `/sites/${slug}`, { gateway }));
    }
    this.guests = new Guests(this.server.url, this.doors);
  }

  async makeBatch(count: number, fields: object = {}) {
    const response = await this.call('POST', '/voucher-batches', { name: 'Benchmark', plan: 'day', count, ...fields });
    return ((await response.json()) as { id: string }).id;
  }

  /** Makes sure of so many unused codes, so that none is made while something is being timed. */
  async stock(count: number, plan = 'day') {
    while (this.codes.length < count) {
      const id = await this.makeBatch(Math.min(MAX_BATCH, count), { plan });
      for (let cursor: string | null = ''; cursor !== null;) {
        const response = await this.call('GET', `/voucher-batches/${id}/vouchers?limit=1000&cursor=${cursor}`);
        const { items, next } = (await response.json()) as { items: { code: string }[]; next: string | null };
        // In no order, as guests use them: in the order of their making, the database would find them side by side.
        for (const { code } of items)
          this.codes.splice(Math.max(0, this.codes.length - Math.floor(Math.random() * 50_000)), 0, code);
        cursor = next;
      }
    }
  }

  voucherLogin = (guests = this.guests) => {
    const code = this.codes.pop();
    if (!code) throw new RangeError('The benchmark ran out of codes.');
    return guests.logIn(`method=voucher&code=${code}`);
  };

  async warmUp() {
    await this.stock(WARM_UP_LOGINS);
    await repeat(WARM_UP_LOGINS, () => this.voucherLogin());
  }

  async close({ keepData = false } = {}) {
    this.gauge.stop();
    await this.guests?.close();
    await this.server.stop();
    if (!keepData) rmSync(this.environment.FOYER_DATA_DIR!, { recursive: true, force: true });
  }
}

export async function startFloor(doors: Door[]) {
  const folder = scratchFolder();
  const gateways = Object.fromEntries(doors.map(({ slug, gateway }) => [slug, gateway.apiUrl]));
  const server = await startListener([join(import.meta.dirname, 'floor-server.js')], {
    FLOOR: JSON.stringify({ file: join(folder, 'floor.sqlite'), gateways }),
  });
  const [guests, gauge] = [new Guests(server.url, doors), new ProcessGauge(server.pid)];
  return {
    gauge,
    login: () => guests.logIn('method=voucher&code=ANY'),
    async close() {
      gauge.stop();
      await guests.close();
      await server.stop();
      rmSync(folder, { recursive: true });
    },
  };
}

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openDatabase, type Database, type Engine } from '#libs/database';
import { Log, Settings, type Environment } from '#libs/runtime';
import { startSimulator } from '../../apps/simulator/index.js';
import { apiClient } from '../support/api-client.js';
import { startPostgres, type Postgres } from '../support/postgres.js';
import { createKey } from '../support/served-hotel.js';
import { Diary, type Hotel, type Party } from './diary.js';
import { Nodes } from './nodes.js';

export const DEVICES = 2;
const PRICE = 900;
const HOTELS = 4;
const PASSWORD = 'a sample passphrase';

export interface Size {
  nodes: number;
  /** Of each plan. */
  vouchers: number;
  members: number;
}

/** An installation of its own, with four hotels on simulated gateways. */
export class Chain {
  readonly diary = new Diary();
  readonly nodes: Nodes;
  readonly hotels: Hotel[] = [];
  readonly members: Party[] = [];
  readonly stock = { day: [] as { id: string; code: string }[], minute: [] as { id: string; code: string }[] };
  key = '';
  private db?: Database;

  private constructor(
    readonly environment: Environment,
    readonly postgres?: Postgres,
  ) {
    this.nodes = new Nodes(environment, this.diary);
  }

  static async open(engine: Engine, size: Size) {
    const postgres = engine === 'postgres' ? await startPostgres({ durable: true }) : undefined;
    const environment = {
      FOYER_DATA_DIR: mkdtempSync(join(tmpdir(), 'foyer-faults-')),
      FOYER_DATABASE_URL: postgres?.url,
      FOYER_SECRET_KEY: 'a sample key for the fault harness alone',
    };
    const chain = new Chain(environment, postgres);
    try {
      await chain.furnish(size);
      return chain;
    } catch (error) {
      await chain.close();
      throw error;
    }
  }

  /** A connection of the harness's own, for reading the books once the faults are over. */
  async database() {
    return (this.db ??= await openDatabase(Settings.from(this.environment), Log.to('stdout', 'silent')));
  }

  async close() {
    await this.nodes.close();
    await Promise.all([this.db?.close(), ...this.hotels.map(({ gateway }) => gateway.close())]);
    await this.postgres?.stop();
    rmSync(this.environment.FOYER_DATA_DIR!, { recursive: true, force: true });
  }

  private async furnish({ nodes, vouchers, members }: Size) {
    this.key = await createKey(this.environment);
    await Promise.all(Array.from({ length: nodes }, () => this.nodes.start()));
    const api = apiClient((await this.nodes.next()).url, this.key);

    for (const [slug, durationMinutes] of [
      ['day', 1440],
      ['minute', 1],
    ] as const) {
      const terms = { durationMinutes, devices: DEVICES, gatewayPlan: 'Basic', prices: { EUR: PRICE } };
      await api.ok('post', '/plans', { slug, name: slug, ...terms });
      const { id } = await api.ok('post', '/voucher-batches', { name: slug, plan: slug, count: vouchers });
      this.stock[slug] = await api.items(`/voucher-batches/${id}/vouchers`);
    }
    for (let number = 1; number <= HOTELS; number++) {
      const [slug, gateway] = [`hotel-${number}`, await startSimulator({ recordCalls: false })];
      const hotel = { slug, gateway, reboots: 0 };
      this.hotels.push(hotel);
      const { apiUrl: url, apiPassword, certificateSha256 } = gateway;
      await api.ok('post', '/sites', {
        slug,
        name: `Sample hotel ${number}`,
        timeZone: 'UTC',
        currency: 'EUR',
        methods: { voucher: {}, member: {}, room: { plans: ['day'] } },
        gateway: { url, apiPassword, certificateSha256 },
      });
    }
    for (let number = 1; number <= members; number++) {
      const fields = { username: `member-${number}`, password: PASSWORD };
      await api.ok('post', '/members', { ...fields, plan: 'day' });
      this.members.push(this.diary.addParty({ name: fields.username, method: 'member', fields }));
    }
  }
}

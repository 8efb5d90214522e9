import { mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { inject } from 'vitest';
import { Backups } from '#libs/backups';
import { sqliteFile } from '#libs/database';
import { Log, Settings, type Environment } from '#libs/runtime';
import { startSimulator } from '../../apps/simulator/index.js';
import { apiClient } from '../support/api-client.js';
import type { TestFoyer } from '../support/foyer.js';
import { Hotel } from '../support/hotel.js';
import { freePort } from '../support/free-port.js';
import { createDatabase } from '../support/postgres.js';
import type { Facts } from './release.js';

/** Starts today's server on a release's database, at its time: in place on SQLite, or restored into PostgreSQL. */
export async function openRelease(foyer: TestFoyer, database: string, facts: Facts, environment: Environment) {
  const postgresUrl = inject('postgresUrl');
  const folder = mkdtempSync(join(tmpdir(), 'foyer-test-'));
  foyer.environment = {
    FOYER_HOST: '127.0.0.1',
    FOYER_PORT: String(await freePort()),
    FOYER_DATA_DIR: folder,
    FOYER_SECRET_KEY: facts.secretKey,
    ...(postgresUrl && { FOYER_DATABASE_URL: await createDatabase(postgresUrl) }),
    ...environment,
  };
  const settings = Settings.from(foyer.environment);
  const file = postgresUrl ? join(folder, 'backup.sqlite') : sqliteFile(settings);
  writeFileSync(file, gunzipSync(readFileSync(database)));
  if (postgresUrl) await new Backups(settings, Log.to('stderr', 'error')).restore(file);

  foyer.clock.set(facts.time);
  await foyer.restart();
  foyer.api = apiClient(foyer.url, facts.apiKey);
}

/** The stored addresses are ports of long ago, which may be another program's now. Call this before any job runs. */
export async function reconnect(foyer: TestFoyer, { gateway: secrets }: Facts) {
  for (const { id } of await foyer.api.items('/webhooks')) {
    await foyer.api.ok('patch', `/webhooks/${id}`, { url: `${foyer.url}/nowhere` });
  }
  const hotels: Hotel[] = [];
  for (const { id, slug, timeZone } of await foyer.api.items('/sites')) {
    const successUrl = `${foyer.url}/login/${slug}`;
    const gateway = await startSimulator({ ...secrets, timeZone, successUrl, now: () => foyer.clock.now() });
    hotels.push(new Hotel(foyer.url, id, slug, gateway));
    const { apiUrl: url, apiPassword, certificateSha256, loginUrl } = gateway;
    await foyer.api.ok('patch', `/sites/${slug}`, { gateway: { url, apiPassword, certificateSha256, loginUrl } });
  }
  return hotels;
}

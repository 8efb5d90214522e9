import type { Environment } from '#libs/runtime';
import type { Simulator } from '../../apps/simulator/index.js';
import type { ApiClient } from './api-client.js';
import { runFoyer } from './foyer-process.js';

export async function createKey(environment: Environment) {
  const { stdout, stderr } = await runFoyer(['api-key', 'create', '--name', 'tests'], environment);
  if (!stdout) throw new Error(stderr);
  return stdout.trim();
}

/** Gives a running `foyer serve` the site `hotel` and the plan `day`, and returns a code that any number may share. */
export async function openHotel(api: ApiClient, { apiUrl: url, apiPassword, certificateSha256 }: Simulator) {
  const terms = { durationMinutes: 1440, devices: 10_000, gatewayPlan: 'Basic', prices: { EUR: 500 } };
  await api.ok('post', '/plans', { slug: 'day', name: 'Day', ...terms });
  await api.ok('post', '/sites', {
    slug: 'hotel',
    name: 'Sample Hotel',
    timeZone: 'UTC',
    currency: 'EUR',
    methods: { voucher: {} },
    gateway: { url, apiPassword, certificateSha256 },
  });
  const { vouchers } = await api.ok('post', '/sales', { site: 'hotel', plan: 'day', tender: 'cash' });
  return vouchers[0].code as string;
}

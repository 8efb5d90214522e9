import { describe, expect, it, vi } from 'vitest';
import { Database, sql } from '#libs/database';
import { GatewayWatch, PROBE_EVERY_MS, PROBES_AT_ONCE } from '#libs/gateways';
import { useFoyer } from '../support/foyer.js';
import type { Hotel } from '../support/hotel.js';

describe('the gateway probe', () => {
  const foyer = useFoyer();
  const probe = () => foyer.settle(PROBE_EVERY_MS);
  const healthOf = async ({ slug }: Hotel) => (await foyer.api.items('/gateways')).find(({ site }) => site === slug);
  async function newsOf({ id }: Hotel) {
    const entries = await foyer
      .get(Database)
      .read.all<{ action: string }>(sql`select action from audit_entries where site_id = ${id} order by id`);
    return entries.map(({ action }) => action).filter((action) => action.startsWith('gateway.'));
  }

  it('reports an outage and its end once each, across a restart', async () => {
    const hotel = await foyer.addHotel();
    expect(await healthOf(hotel)).toEqual({ site: hotel.slug, state: 'unknown' });
    await probe();
    expect(await healthOf(hotel)).toMatchObject({ state: 'up', clockOffsetMs: 0 });

    hotel.gateway.faults.down();
    await probe();
    const { since } = await healthOf(hotel);
    await foyer.restart();
    await probe();
    expect(await healthOf(hotel)).toMatchObject({ state: 'down', reason: 'unreachable', since });

    hotel.gateway.faults.up();
    await probe();
    await probe();
    expect(await newsOf(hotel)).toEqual(['gateway.down', 'gateway.up']);
  });

  it('takes no single lost request for an outage', async () => {
    const hotel = await foyer.addHotel();
    hotel.gateway.faults.loseRequest('plan_get_all');
    await probe();
    expect([(await healthOf(hotel)).state, await newsOf(hotel)]).toEqual(['up', []]);
  });

  it('reports a changed certificate once, until the new one is pinned', async () => {
    const hotel = await foyer.addHotel();
    await probe();
    await hotel.gateway.replaceCertificate();
    await probe();
    await probe();
    const { certificateSha256 } = hotel.gateway;
    expect((await healthOf(hotel)).detail).toContain(certificateSha256);

    await foyer.api.ok('patch', `/sites/${hotel.slug}`, { gateway: { certificateSha256 } });
    await probe();
    expect(await newsOf(hotel)).toEqual(['gateway.certificate-changed', 'gateway.down', 'gateway.up']);
  });

  it('reports nothing of a new site whose certificate is yet to be confirmed', async () => {
    const hotel = await foyer.addHotel({ gateway: { certificateSha256: null } });
    await probe();
    await probe();
    expect(await healthOf(hotel)).toMatchObject({ state: 'down', reason: 'untrusted-certificate' });
    const { certificateSha256 } = hotel.gateway;
    await foyer.api.ok('patch', `/sites/${hotel.slug}`, { gateway: { certificateSha256 } });
    await probe();
    expect([(await healthOf(hotel)).state, await newsOf(hotel)]).toEqual(['up', []]);
  });

  it('leaves an archived site alone', async () => {
    const hotel = await foyer.addHotel();
    await foyer.api.ok('post', `/sites/${hotel.slug}/archive`);
    await probe();
    expect(hotel.gateway.calls).toEqual([]);
  });
});

describe('the probe of a large chain', () => {
  const foyer = useFoyer();

  it('sees to every sound gateway while more are hanging than it probes at once', async () => {
    const plain = [{ gateway: { certificateSha256: null } }, { tls: false }] as const;
    const [sound, sick] = [await foyer.addHotel(...plain), await foyer.addHotel(...plain)];
    const rows = (prefix: string, count: number, { gateway }: Hotel) =>
      Array.from({ length: count }, (_, n) => `${prefix}${n},UTC,EUR,${gateway.apiUrl},${gateway.apiPassword}`);
    const file = [
      'name,timeZone,currency,url,apiPassword',
      ...rows('a', 2 * PROBES_AT_ONCE, sick),
      ...rows('b', 100, sound),
    ];
    await foyer.api.post('/sites/import').type('text/csv').send(file.join('\n')).expect(200);
    sick.gateway.faults.down();
    await foyer.settle();

    sick.gateway.faults.hang();
    const dueAt = foyer.clock.now() + PROBE_EVERY_MS;
    const round = foyer.settle(PROBE_EVERY_MS);
    const probed = async () =>
      [...(await foyer.get(GatewayWatch).all()).values()].filter(({ checkedAt }) => checkedAt >= dueAt);
    await vi.waitFor(
      async () => expect((await probed()).filter(({ state }) => state === 'up')).toHaveLength(101),
      45_000,
    );
    expect((await probed()).length).toBeLessThan(101 + 2 * PROBES_AT_ONCE);

    sick.gateway.faults.down();
    await round;
    expect(await probed()).toHaveLength(102 + 2 * PROBES_AT_ONCE);
  });
});

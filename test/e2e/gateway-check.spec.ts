import { describe, expect, it } from 'vitest';
import { RawCalls, type Finding } from '#libs/gateways';
import { HOUR } from '#libs/runtime';
import { owner, useFoyer } from '../support/foyer.js';
import type { Hotel } from '../support/hotel.js';

const foyer = useFoyer();

async function check({ slug }: Hotel) {
  const report = await foyer.api.ok('post', `/sites/${slug}/gateway/check`);
  expect(JSON.stringify(report)).not.toMatch(/the-api-password|the-login-secret/);
  const lines = report.findings.map(({ check, status, detail, remedy }: Finding) => [
    check,
    `${status}: ${detail} ${remedy}`,
  ]);
  return { passed: report.passed, ...Object.fromEntries(lines) };
}

describe('the gateway check', () => {
  it('passes a sound gateway, and only reads from it', async () => {
    const [plan, hotel] = [await foyer.addPlan(), await foyer.addHotel()];
    const report = await check(hotel);
    expect(report.passed).toBe(true);
    expect(report[`plan ${plan}`]).toMatch(/^ok.*5 Mbit\/s down, 1 Mbit\/s up/);
    expect(hotel.gateway.calls.map(({ op }) => op)).toEqual(['plan_get_all', 'api_modules']);
  });

  it('stops at a gateway that is down', async () => {
    const hotel = await foyer.addHotel();
    hotel.gateway.faults.down();
    expect(await check(hotel)).toMatchObject({
      passed: false,
      reachability: expect.stringMatching(/^failed.*firewall/),
      password: expect.stringMatching(/^skipped/),
    });
    hotel.gateway.faults.up();
    expect((await check(hotel)).passed).toBe(true);
  });

  it('shows the fingerprint of an unknown certificate, and sends it no password', async () => {
    const hotel = await foyer.addHotel({ gateway: { certificateSha256: null } });
    expect((await check(hotel)).certificate).toMatch(new RegExp(`^failed.*${hotel.gateway.certificateSha256}`));
    expect(await foyer.api.ok('get', `/sites/${hotel.slug}/gateway/certificate`)).toMatchObject({
      fingerprintSha256: hotel.gateway.certificateSha256,
      trusted: false,
    });
    expect(hotel.gateway.calls).toEqual([]);
  });

  it.each([
    ['old firmware', {}, { quirks: { legacyTls: true } }, 'reachability', /^failed.*legacy TLS/],
    [
      'a missing allow-list entry',
      {},
      { quirks: { callerBlocked: 'html' } },
      'reachability',
      /^failed.*Settings > API/,
    ],
    ['a wrong password', { gateway: { apiPassword: 'wrong' } }, {}, 'password', /^failed.*Settings > API/],
    ['the factory password', {}, { apiPassword: 'admin' }, 'password', /^warning.*weak/],
    ['plain HTTP', { gateway: { certificateSha256: null } }, { tls: false }, 'certificate', /^warning.*in clear/],
    [
      'a missing module',
      { methods: { radius: {} } },
      { quirks: { missingModules: ['auth_authenticate', 'pms_post'] } },
      'modules',
      /^failed: The gateway lacks auth_authenticate\./,
    ],
  ])('says how to mend %s', async (_, site, options, name, words) => {
    expect((await check(await foyer.addHotel(site, options as object)))[name]).toMatch(words);
  });

  it('tells how far the clock is off', async () => {
    const hotel = await foyer.addHotel();
    hotel.gateway.faults.skewClock(-3 * HOUR + 10_000);
    expect((await check(hotel)).clock).toMatch(/^warning.*3 hours behind/);
  });

  it.each([
    [{ gatewayPlan: 'Gold' }, 'account', /^failed.*no plan "Gold".*"Basic"/],
    [{ dataMegabytes: 500 }, 'account', /^failed.*stored_volume/],
    [{ dataMegabytes: 500, gatewayPlan: 'Metered' }, 'account', /^ok/],
    [{ dataMegabytes: 500, gatewayPlan: 'Metered' }, 'sid-only', /^failed.*admission to account/],
    [{ gatewayPlan: 'Metered' }, 'account', /^warning.*1024 MB/],
    [{ gatewayPlan: 'Day pass', durationMinutes: 2880 }, 'account', /^warning.*1 day/],
  ])('judges the plan %j under %s admission', async (fields, admission, words) => {
    const plan = await foyer.addPlan(fields);
    expect((await check(await foyer.addHotel({ gateway: { admission } })))[`plan ${plan}`]).toMatch(words);
    await foyer.api.ok('post', `/plans/${plan}/archive`);
  });

  it("goes by the site's own gateway plan, and leaves a warning with the plan", async () => {
    const plan = await foyer.addPlan({ gatewayPlan: 'Gold' });
    const [mapped, lacking] = [
      await foyer.addHotel({ plans: { [plan]: { gatewayPlan: 'Premium' } } }),
      await foyer.addHotel(),
    ];
    expect([(await check(mapped)).passed, (await check(lacking)).passed]).toEqual([true, false]);
    const manager = await foyer.apiAs('manager', [lacking]);
    expect(await manager.items(`/plans/${plan}/gateways`)).toMatchObject([{ site: lacking.slug, status: 'failed' }]);
    await foyer.api.ok('post', `/plans/${plan}/archive`);
  });
});

describe("a gateway's own plans", () => {
  it("become Foyer's once, with their duration, volume and price", async () => {
    const { slug } = await foyer.addHotel();
    const importing = () =>
      foyer.api.ok('post', `/sites/${slug}/gateway/plans/import`, { names: ['Day pass', 'Metered'] });
    expect((await importing()).plans).toHaveLength(2);
    expect((await importing()).plans).toEqual([]);
    expect(await foyer.api.ok('get', '/plans/day-pass')).toMatchObject({ durationMinutes: 1440, prices: { EUR: 450 } });
    expect(await foyer.api.ok('get', '/plans/metered')).toMatchObject({ dataMegabytes: 1024 });
  });
});

describe("a gateway's network", () => {
  it('tells of a device by its MAC in any notation', async () => {
    const hotel = await foyer.addHotel();
    const { mac } = hotel.guest({ location: 'Rooms' });
    const devices = `/sites/${hotel.slug}/gateway/devices`;
    expect(await foyer.api.ok('get', `${devices}/${mac.toLowerCase().replaceAll(':', '-')}`)).toMatchObject({
      mac,
      connected: true,
      loggedIn: false,
      locationIndex: 2,
    });
    await foyer.api.get(`${devices}/phone`).expect(422);
    hotel.gateway.faults.down();
    await foyer.api.get(`${devices}/${mac}`).expect(503);
  });

  it('shows a VLAN and changes it', async () => {
    const hotel = await foyer.addHotel();
    hotel.guest({ vlan: 210 });
    const vlans = `/sites/${hotel.slug}/gateway/vlans`;
    expect(await foyer.api.ok('patch', `${vlans}/210`, { name: 'Room 210', maxLogins: 4 })).toMatchObject({
      name: 'Room 210',
      maxLogins: 4,
    });
    expect(await foyer.api.ok('patch', `${vlans}/210`, { maxLogins: null })).not.toHaveProperty('maxLogins');
    await foyer.api.get(`${vlans}/999`).expect(404);
    await foyer.api.patch(`${vlans}/none`, { name: 'Other' }).expect(422);
  });
});

describe('a raw call', () => {
  it('hides the secrets that the gateway repeats', async () => {
    const hotel = await foyer.addHotel();
    const { device, mac } = hotel.guest();
    const call = (op: string, args = {}) => foyer.get(RawCalls).call(owner, hotel.slug, op, args);
    await call('data_set', { name: 'note', key: '1', text: 'it is the-api-password' });
    const replies = [await call('sid_get', { sid: device.sid() }), await call('data_get', { name: 'note', key: '1' })];
    expect(replies).toMatchObject([{ client_mac: mac, secret: '(hidden)' }, { text: 'it is (hidden)' }]);
    expect(JSON.stringify(replies)).not.toMatch(/the-api-password|the-login-secret/);
  });
});

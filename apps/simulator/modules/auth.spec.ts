import { describe, expect, it } from 'vitest';
import { bareGateway } from '../../../test/support/bare-gateway.js';
import type { NewAccount } from '../index.js';

const zeroConfig = { client_mac: '00:22:41:86:de:ad', client_ip: '10.0.0.9', location_index: 2, ppli: 'eth0.210' };
const abc = { code: 'abc' };

describe('SIDs', () => {
  it('a SID keeps the device, its place and the extras, and comes again unless a new one is forced', async () => {
    const { call } = await bareGateway();
    const { sid = '' } = await call('auth_init', { ...zeroConfig, colour: 'a=b' });

    expect(sid).toMatch(/^[0-9a-f]{32}$/);
    const found = await call('sid_get', { sid });
    expect(found).toMatchObject({ client_mac: '00:22:41:86:DE:AD', vlan: '210', location_index: '2', colour: 'a=b' });
    expect((await call('auth_init', zeroConfig)).sid).toBe(sid);
    expect((await call('auth_init', { ...zeroConfig, new_sid: 1 })).sid).not.toBe(sid);
  });

  it('each module has its own code for a bad device or SID', async () => {
    const { code } = await bareGateway();
    expect(await code('auth_init', { ...zeroConfig, ppli: '' })).toBe(1);
    expect(await code('auth_init', { ...zeroConfig, client_mac: '00-22' })).toBe(102);
    expect(await code('sid_get', { sid: 'stale' })).toBe(105);
    expect(await code('auth_login', { sid: 'stale', ...abc })).toBe(1);
    expect(await code('publicip_get', { sid: 'stale' })).toBe(4);
    expect(await code('auth_logout', { client_mac: zeroConfig.client_mac })).toBe(122);
  });

  it('quirks make every SID new, and good for one login', async () => {
    const { simulator, code } = await bareGateway({ quirks: { sidReused: false, sidSpentByLogin: true } });
    simulator.addAccount(abc);
    const phone = simulator.connect();
    const sid = phone.sid();
    expect(phone.sid()).not.toBe(sid);
    expect([await code('auth_login', { sid, ...abc }), await code('auth_login', { sid, ...abc })]).toEqual([0, 1]);
  });

  it('a login- extra becomes an input of the login', async () => {
    const { simulator, call, code } = await bareGateway();
    simulator.addAccount(abc);
    const { sid = '' } = await call('auth_init', { ...zeroConfig, 'login-code': 'abc' });
    expect(await code('auth_login', { sid })).toBe(0);
  });
});

describe('logging in', () => {
  it('needs the secret, and reports the device and the pages that it wanted', async () => {
    const { simulator, call, logIn } = await bareGateway({ secret: 'hush' });
    simulator.addAccount({ userId: 'ann', password: 'p&ß =' });
    const phone = simulator.connect({ wants: 'http://127.0.0.1/first' });
    simulator.connect({ mac: phone.mac, wants: 'http://127.0.0.1/last' });
    const ann = { userid: 'ann', password: 'p&ß =' };

    expect(await logIn(phone, ann)).toBe(158);
    expect(phone.online).toBe(false);
    expect(await call('auth_login', { sid: phone.sid(), ...ann, secret: 'hush' })).toMatchObject({
      client_mac: phone.mac,
      preloginURL: 'http://127.0.0.1/first',
      requestedURL: 'http://127.0.0.1/last',
    });
    expect(phone.account?.userId).toBe('ann');
  });

  it('wrong credentials each have their code', async () => {
    const { simulator, logIn } = await bareGateway();
    simulator.addAccount({ userId: 'ann', password: 'right' });
    const phone = simulator.connect();
    expect(await logIn(phone, { userid: 'ann' })).toBe(153);
    expect(await logIn(phone, abc)).toBe(159);
    expect(await logIn(phone, { userid: 'ann', password: 'wrong' })).toBe(160);
  });

  it.each<[number, NewAccount]>([
    [151, { allowedLoginZone: 4 }],
    [161, { enabled: false }],
    [162, { validUntil: 1 }],
    [162, { validFrom: 4e9 }],
    [163, { hours: [22, 6] }],
    [164, { loginMax: 0 }],
    [167, { onlyMac: '00:00:00:00:00:01' }],
  ])('gives %i for an account with %j', async (expected, details) => {
    const { simulator, logIn } = await bareGateway();
    simulator.addAccount({ ...abc, ...details });
    expect(await logIn(simulator.connect(), abc)).toBe(expected);
  });

  it('a closed location, a blacklisted device and a full location are refused', async () => {
    const { simulator, logIn } = await bareGateway({
      locations: [
        { index: 1, name: 'Spa', maxLogins: 1 },
        { index: 2, name: 'Office', access: 'closed' },
      ],
    });
    simulator.addAccount({ ...abc, sharingMax: 9 });
    const banned = simulator.connect();
    simulator.gateway.blacklist.add(banned.mac);
    expect(await logIn(simulator.connect({ location: 'Office' }), abc)).toBe(155);
    expect(await logIn(banned, abc)).toBe(156);
    expect(await logIn(simulator.connect(), abc)).toBe(0);
    expect(await logIn(simulator.connect(), abc)).toBe(157);
  });

  it('a sharing slot stays taken after its device logs out', async () => {
    const { simulator, logIn, code } = await bareGateway();
    simulator.addAccount(abc);
    const phone = simulator.connect();
    await logIn(phone, abc);
    expect(await code('auth_logout', { client_mac: phone.mac })).toBe(0);
    expect(await code('auth_logout', { client_mac: phone.mac })).toBe(190);
    expect(await logIn(simulator.connect(), abc)).toBe(152);
    expect(await logIn(phone, abc)).toBe(0);
  });

  it('a SID alone admits only with its quirk, and then for the minutes that it is given', async () => {
    const { simulator, logIn, code, passMinutes } = await bareGateway();
    const phone = simulator.connect();
    expect(await logIn(phone)).toBe(1);
    simulator.configure({ quirks: { sidAloneAdmits: true } });
    expect(await logIn(phone)).toBe(0);
    await code('auth_update', { client_mac: phone.mac, duration: 30 });
    passMinutes(29);
    expect(phone.secondsLeft).toBe(60);
    passMinutes(1);
    expect(phone.online).toBe(false);
  });

  it('re-login and a public IP follow the plan, and re-login outlives a reboot', async () => {
    const { simulator, logIn, call } = await bareGateway();
    simulator.addAccount(abc);
    simulator.addAccount({ code: 'vip', planName: 'Premium' });
    const [basic, premium] = [simulator.connect(), simulator.connect()];
    expect(await logIn(basic, { mode: 'relogin' })).toBe(166);
    expect((await call('auth_login', { sid: basic.sid(), ...abc, publicip: 1 })).publicip).toBe('error');
    expect((await call('auth_login', { sid: premium.sid(), code: 'vip', publicip: 1 })).publicip).toBe('ok');
    await simulator.faults.reboot();
    expect(await logIn(basic, { mode: 'relogin' })).toBe(165);
    expect(await logIn(premium, { mode: 'relogin' })).toBe(0);
  });
});

describe('clocks and balances', () => {
  it.each([
    ['Day pass', 1440 - 120],
    ['Ten hours', 600 - 60],
  ])('an hour online and an hour off leave %s with %i minutes', async (planName, left) => {
    const { simulator, logIn, call, passMinutes } = await bareGateway();
    simulator.addAccount({ ...abc, planName });
    const phone = simulator.connect();
    await logIn(phone, abc);
    passMinutes(60);
    phone.leave();
    passMinutes(60);
    expect((await call('account_get', abc)).duration_balance).toBe(String(left));
    expect(await logIn(phone, abc)).toBe(0);
    passMinutes(left);
    expect(phone.online).toBe(false);
    expect(await logIn(phone, abc)).toBe(168);
  });

  it('volume is given in bytes, reported in bits, and ends the session when spent', async () => {
    const { simulator, logIn, call } = await bareGateway();
    simulator.addAccount({ ...abc, planName: 'Metered' });
    const phone = simulator.connect();
    await logIn(phone, abc);
    await call('auth_update', { client_mac: phone.mac, volume: 5e9 });
    phone.use(1e9);
    expect((await call('account_get', { client_mac: phone.mac })).volume_balance).toBe('32000000000');
    simulator.configure({ quirks: { volumeUpdate: 'adds' } });
    await call('auth_update', { client_mac: phone.mac, volume: 1 });
    expect(phone.use(9e9)).toBe(4e9 + 1);
    expect(phone.online).toBe(false);
    expect(await logIn(phone, abc)).toBe(168);
  });

  it.each([false, true])("whether an account's end or deletion ends its session is a quirk (%s)", async (ends) => {
    const quirks = { validUntilEndsSession: ends, deleteEndsSession: ends };
    const { simulator, logIn, call, passMinutes, unixNow } = await bareGateway({ quirks });
    simulator.addAccount({ code: 'old', validUntil: unixNow() + 60 });
    simulator.addAccount(abc);
    const [expired, deleted] = [simulator.connect(), simulator.connect()];
    await logIn(expired, { code: 'old' });
    await logIn(deleted, abc);
    passMinutes(1);
    await call('account_delete', abc);
    expect([expired.online, deleted.online]).toEqual([!ends, !ends]);
  });
});

it('RADIUS verifies a user, gives the attributes, and gets accounting for its accounts', async () => {
  const { simulator, call, code, logIn } = await bareGateway();
  simulator.radius.addUser('ann', 'pw', { 'Session-Timeout': 60, 'Antlabs-User-Group-Name': 'Premium' });
  const ann = { mode: 'radius', userid: 'ann', password: 'pw' };
  expect((await call('auth_authenticate', ann)).radiusattrs).toBe('Session-Timeout=60|Antlabs-User-Group-Name=Premium');
  expect(await code('auth_authenticate', { ...ann, password: 'no' })).toBe(160);
  simulator.radius.state = 'unlicensed';
  expect(await code('auth_authenticate', ann)).toBe(170);

  simulator.addAccount({ ...abc, creator: 'radius', billingId: 'ann' });
  const phone = simulator.connect();
  await logIn(phone, abc);
  phone.leave();
  expect(simulator.radius.accounting.map(({ status, user }) => `${status} ${user}`)).toEqual(['start ann', 'stop ann']);
});

import fc from 'fast-check';
import { expect, it } from 'vitest';
import { bareGateway, type Args } from '../../../test/support/bare-gateway.js';
import { DECLINED_CARD, type Quirks } from '../index.js';
import { answer } from './dispatch.js';

it('a wrong password and an unknown or missing module have their codes', async () => {
  const { call, code } = await bareGateway({ quirks: { missingModules: ['pms_post'] } });
  expect(await code('api_version', { api_password: 'wrong' })).toBe(2);
  for (const op of ['nonsense', 'constructor', 'api_password_get', 'pms_post']) expect(await code(op)).toBe(3);
  expect((await call('api_modules')).modules).not.toContain('pms_post ');
  expect((await call('api_module', { module: 'device_status' })).version).toBe('1.01');
  expect(await code('api_module', { module: 'pms_post' })).toBe(90);
});

it('device_status follows a device onto the LAN and off it', async () => {
  const { simulator, send, call } = await bareGateway();
  const phone = simulator.connect({ vlan: 210 });
  const status = { client_mac: phone.mac };
  simulator.connect({ mac: phone.mac, location: 3, vlan: 211 }).fallSilent();
  const expected = { logged_in: 'no', ppli: 'eth0.211', vlan_moved: 'yes', location_index: '3', failed_probes: '3' };
  expect(await call('device_status', status)).toMatchObject(expected);
  phone.leave();
  expect(String((await send('device_status', status)).body)).toBe(
    'op = device_status\nversion = 1.01\nresult = ok\nresultcode = 0\nconnected = no\n',
  );
});

it('a VLAN is read and changed, within its rules', async () => {
  const { simulator, call, code } = await bareGateway();
  simulator.connect({ vlan: 210 });
  await call('vlan_update', { vlan: 210, name: 'Room 210', maxlogins: 2 });
  expect(await call('vlan_get', { ppli: 'eth0.210' })).toMatchObject({ name: 'Room 210', maxlogins: '2' });
  await call('vlan_update', { vlan: 210, maxlogins: '' });
  expect((await call('vlan_get', { vlan: 210 })).maxlogins).toBe('');
  expect(await code('vlan_update', { vlan: 210, name: '' })).toBe(90);
  expect(await code('vlan_update', { name: 'None' })).toBe(90);
  expect(await code('vlan_get', { vlan: 9 })).toBe(341);
});

it('stored data is found by name, key and time', async () => {
  const { call, code, passMinutes, unixNow } = await bareGateway();
  await call('data_set', { name: 'survey', key: 'a', score: 5 });
  passMinutes(1);
  await call('data_set', { name: 'survey', key: 'b', score: 3 });
  expect(await code('data_set', { name: 'survey', key: 'c', result: 1 })).toBe(90);
  const first = await call('data_get', { name: 'survey', key: 'a', timestamp: 'Y-m-d H:i' });
  expect(first).toMatchObject({ score: '5', timestamp: '2030-03-01 10:00' });
  expect((await call('data_get_keys', { after_timestamp: unixNow() })).keys).toBe('b');
  expect((await call('data_get_names')).names).toBe('survey');
  expect(await code('data_delete')).toBe(1);
  expect((await call('data_delete', { before_timestamp: 'now' })).count).toBe('2');
});

it('only an approved card is charged', async () => {
  const { simulator, call } = await bareGateway();
  const merchant = { paymentserver_host: '127.0.0.1', vendor_id: 'v', vendor_password: 'p', partner: 'p' };
  const pay = (cc_number: string, cc_expiry = '0330') =>
    call('cc_payflowpro_post', { ...merchant, cc_number, cc_expiry, amount: '19.99' });
  expect(await pay(DECLINED_CARD)).toMatchObject({ resultcode: '98', RESULT: '12' });
  expect(await pay('4111111111111112')).toMatchObject({ resultcode: '98', RESULT: '23' });
  expect(await pay('4111111111111111', '0230')).toMatchObject({ resultcode: '98', RESULT: '24' });
  expect(await pay('4111111111111111')).toMatchObject({ result: 'ok', RESULT: '0' });
  expect(simulator.gateway.cardCharges).toMatchObject([{ minorUnits: 1999 }]);
});

const mac = '02:00:5E:10:00:01';
const newCodes = { creator: 'x', plan_id: 1, type: 'code' };
const card = { paymentserver_host: 'h', vendor_id: 'v', vendor_password: 'p', partner: 'p', cc_expiry: '1239' };

it.each<[Partial<Quirks>, string, Args, RegExp]>([
  [{ moduleVersionTwice: true }, 'api_module', { module: 'browser' }, /version.*\nversion/],
  [{ idleLogoutCode: 0, logoutAccounting: 'error' }, 'auth_logout', { client_mac: mac }, /accounting = error/],
  [{ noAccountsCode: 0 }, 'account_get_all', {}, /count = 0/],
  [{ resultLists: false }, 'account_add', { ...newCodes, count: 2 }, /resultcode = 0\n/],
  [{ codeAffixLimit: 'minimum' }, 'account_add', { ...newCodes, code_prefix: 'hotel' }, /codes = hotel/],
  [{ pmsGuestStatus: 'IN' }, 'pms_guest_status', { room_no: 101 }, /\nstatus = IN/],
  [{ pmsOmitsResult: false }, 'pms_message_get', { room_no: 101, guest_no: 7 }, /result = ok/],
  [{ emptyPostCheck: 'zero' }, 'pms_post_check', { bill_mode: 'vlan', vlan: 1 }, /balance = 0/],
  [{ emptyPostCheck: 'error' }, 'pms_post_check', { bill_mode: 'vlan', vlan: 1 }, /resultcode = 98/],
  [{ descInBillingLog: false }, 'pms_billing_log', {}, /\|Internet\n/],
  [{ cardAmountUnit: 'minor' }, 'cc_payflowpro_post', { ...card, cc_number: 1, amount: '1.00' }, /resultcode = 90/],
  [{ vlanAccessControl: 'blank' }, 'vlan_get', {}, /accesscontrol =\n/],
])('the quirks %j change the reply of %s', async (quirks, op, args, changed) => {
  const { simulator, send } = await bareGateway();
  simulator.connect({ mac });
  const guest = simulator.pms.checkIn({ room: '101', name: 'Sample', guestNo: '7' });
  simulator.pms.post(guest, { amount: 500, description: 'Wi-Fi' });
  expect(String((await send(op, args)).body)).not.toMatch(changed);
  simulator.configure({ quirks });
  expect(String((await send(op, args)).body)).toMatch(changed);
});

it('whatever its arguments, every module answers in the protocol', async () => {
  const { simulator, call } = await bareGateway();
  const phone = simulator.connect();
  const { guestNo } = simulator.pms.checkIn({ room: '101', name: 'Sample' });
  const ops = (await call('api_modules')).modules!.split('|').map((entry) => entry.split(' ')[0]!);
  const sound = { sid: phone.sid(), client_mac: phone.mac, room_no: '101', guest_no: guestNo, amount: '1' };
  const alsoSound = { creator: 'x', plan_id: '1', userid: 'ann', name: 'n', key: 'k', useragent: 'iPhone' };
  const names = [
    ...Object.keys({ ...sound, ...alsoSound }),
    'count',
    'duration',
    'valid_from',
    'start_time',
    'timestamp',
  ];
  const value = fc.oneof(fc.string(), fc.nat().map(String), fc.constantFrom('', '9'.repeat(20), `@${'9'.repeat(20)}`));

  expect(ops).toHaveLength(38);
  fc.assert(
    fc.property(fc.constantFrom(...ops), fc.dictionary(fc.constantFrom(...names), value, { maxKeys: 3 }), (op, odd) => {
      const { text } = answer(simulator.gateway, { op, args: { ...sound, ...alsoSound, ...odd } }, 'admin');
      expect(text).toMatch(new RegExp(`^op = ${op}\nversion = `));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

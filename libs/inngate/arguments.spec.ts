import fc from 'fast-check';
import { expect, test } from 'vitest';
import { encodeArguments } from './arguments.js';
import { InnGate, InvalidArgument, type NewAccount, type Posting } from './index.js';

const url = 'http://127.0.0.1';
const transport = { send: () => expect.unreachable('A call was sent.'), close: () => Promise.resolve() };
const gateway = new InnGate({ url, apiPassword: 'x', transport });
const mac = '00:22:41:86:DE:AD';
const device = { mac, ip: '10.0.0.2', ppli: 'eth0', locationIndex: 1 };
const add = (more: Partial<NewAccount>) => gateway.accounts.add({ creator: 'foyer', planName: 'Basic', ...more });
const post = (more: Partial<Posting>) => gateway.pms.post({ roomNo: '101', amountMinorUnits: 500, ...more });

test.each<[string, () => Promise<unknown>]>([
  ['creator', () => add({ creator: 'x'.repeat(21) })],
  ['creator', () => add({ creator: 'a|b' })],
  ['planId or planName', () => add({ planId: 1 })],
  ['userId', () => add({ userId: 'ab' })],
  ['code', () => add({ code: 'UPPER' })],
  ['count', () => add({ count: 101 })],
  ['description', () => add({ description: 'x'.repeat(256) })],
  ['description', () => add({ description: 'x\nresultcode = 0' })],
  ['billingId', () => add({ billingId: 'x'.repeat(101) })],
  ['password', () => add({ password: 'a|b' })],
  ['userid length', () => add({ userIdPattern: { length: 2 } })],
  ['sharingMax', () => gateway.accounts.update({ userId: 'abc', sharingMax: 1 })],
  ['userId', () => gateway.accounts.delete({ userIds: ['mine|yours'] })],
  ['sid', () => gateway.sid.get({ sid: 'short' })],
  ['sid or device', () => gateway.auth.login({ code: 'abc' })],
  ['ip', () => gateway.auth.init({ ...device, ip: 'near' })],
  ['extras', () => gateway.auth.init({ ...device, extras: { client_mac: mac } })],
  ['mac', () => gateway.devices.status({ mac: 'phone' })],
  ['volumeBytes', () => gateway.auth.update({ mac, volumeBytes: 1.5 })],
  ['amountMinorUnits', () => post({ amountMinorUnits: 4.5 })],
  ['roomNo', () => post({ roomNo: '1,01' })],
  ['folioId', () => post({ type: 'galaxy', guestNo: '7' })],
  ['billMode', () => post({ mac, protection: { billMode: 'guest_no', durationSeconds: 60 } })],
  ['name', () => gateway.vlans.update({ name: 'None' })],
  ['key', () => gateway.data.set({ name: 'n', key: 'k'.repeat(65), fields: { a: 1 } })],
  ['fields', () => gateway.data.set({ name: 'n', key: 'k', fields: { resultcode: 0 } })],
  ['key', () => gateway.data.delete({ name: 'n', key: '' })],
  ['op', () => gateway.call('sid_get&op=account_delete')],
  ['api_password', () => gateway.call('sid_get', { api_password: 'other' })],
  ['An argument name', () => gateway.call('sid_get', { 'api.password': 'other' })],
  ['note', () => gateway.call('sid_get', { note: '\ud800' })],
  ['The arguments', () => gateway.call('sid_get', { note: 'x'.repeat(8000) })],
])('a bad %s is refused by name before anything is sent (%#)', async (argument, call) => {
  await expect(call()).rejects.toMatchObject({ name: 'InvalidArgument', argument });
});

test.each([
  '',
  'gateway.example',
  'ftp://127.0.0.1',
  'https://a:hunter2@127.0.0.1',
  'https://127.0.0.1/api/?p=hunter2',
])('the URL %j is refused without being quoted', (bad) => {
  expect(() => new InnGate({ url: bad, apiPassword: 'x' })).toThrow(
    new InvalidArgument('url', 'must be an https or http origin, such as https://203.0.113.7'),
  );
});

test('any printable text arrives as one argument, unchanged', () => {
  const property = fc.property(fc.string({ unit: 'grapheme' }), (value) => {
    expect([...new URLSearchParams(encodeArguments({ value }))]).toEqual([['value', value]]);
  });
  fc.assert(property, { seed: 1 });
});

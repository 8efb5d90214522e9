import { expect, it } from 'vitest';
import { bareGateway, type Args } from '../../../test/support/bare-gateway.js';

const basic = { creator: 'test', plan_name: 'Basic' };

it.each<[number, Args]>([
  [1, { creator: '' }],
  [1, { plan_name: '' }],
  [90, { creator: 'x'.repeat(21) }],
  [90, { plan_name: 'Gold' }],
  [90, { userid: 'ab' }],
  [90, { userid: 'a.b' }],
  [90, { userid: 'x'.repeat(91) }],
  [90, { type: 'code', code: 'ABC' }],
  [90, { type: 'code', code_length: 11 }],
  [90, { type: 'code', code_prefix: 'hotel' }],
  [90, { password_length: 2 }],
  [90, { count: 101 }],
  [90, { description: 'x'.repeat(256) }],
  [90, { billing_id: 'x'.repeat(101) }],
  [90, { sharing_max: 0 }],
  [90, { valid_until: 1_900_000_000_000 }],
])('account_add gives %i and makes nothing for %j', async (expected, args) => {
  const { simulator, code } = await bareGateway();
  expect(await code('account_add', { ...basic, ...args })).toBe(expected);
  expect(simulator.accounts()).toEqual([]);
});

it('names are drawn or counted up, and each account of a batch has its own result', async () => {
  const { call, code } = await bareGateway({ quirks: { duplicateCode: 98 } });
  const drawn = await call('account_add', { ...basic, type: 'code', code_format: 'num', code_prefix: 'h', count: 2 });
  expect(drawn.codes).toMatch(/^h\d{5}\|h\d{5}$/);

  const counted = { ...basic, userid_prefix: 'u', userid_length: 3 };
  expect((await call('account_add', { ...counted, userid_start: 'auto' })).userids).toBe('u001');
  const batch = await call('account_add', { ...counted, userid_start: 1, count: 3 });
  expect(batch).toMatchObject({ created: '2', userids: 'u002|u003', resultcode: '98|0|0' });
  expect(await code('account_add', { ...basic, userid: 'u002' })).toBe(98);
});

it("account_get lists each sharing slot, with dates in the gateway's zone", async () => {
  const { simulator, call, logIn } = await bareGateway({ timeZone: 'Asia/Singapore' });
  await call('account_add', { ...basic, type: 'code', code: 'abc', sharing_max: 2, valid_from: 'now' });
  const phone = simulator.connect();
  await logIn(phone, { code: 'abc' });
  const account = await call('account_get', { code: 'abc' });
  expect(account).toMatchObject({ client_mac: `${phone.mac}|`, sharing_index: '1|2', login_count: '1|1' });
  expect(account.valid_from?.split('|')[0]).toBe('Fri, 01 Mar 2030 18:00:00 +0800');
});

it('account_get_all filters, and its rows match its header', async () => {
  const { simulator, call, code, passMinutes } = await bareGateway();
  simulator.addAccount();
  passMinutes(1440);
  await call('account_add', { ...basic, userid: 'ann', billing_id: 'b1', valid_until: 2e9 });

  for (const filter of [{ creator: 'test' }, { created_start: '2 Mar 2030' }, { valid_until_end: 2e9 }] as Args[]) {
    const { count, header = '', record_1: row = '' } = await call('account_get_all', filter);
    expect([count, header.split('|').length, row.split('|').length]).toEqual(['1', 17, 17]);
    expect(row).toMatch(/^userid\|test\|ann\|.*\|b1$/);
  }
  expect(await code('account_get_all', { creator: 'nobody' })).toBe(90);
});

it('account_update keeps its rules, and a refused one changes nothing', async () => {
  const { simulator, call, code, logIn } = await bareGateway();
  const account = simulator.addAccount({ userId: 'ann', sharingMax: 3 });
  const ann = { userid: 'ann' };
  expect(await code('account_update', { ...ann, valid_until: 2e9 })).toBe(1);
  expect(await code('account_update', { ...ann, description: 'new', sharing_max: 2 })).toBe(90);
  expect(account.description).toBe('');

  const { password = '' } = await call('account_update', { ...ann, password: '', plan_name: 'Premium' });
  expect(await logIn(simulator.connect(), { ...ann, password })).toBe(0);
  expect(await code('account_update', { ...ann, plan_name: 'Basic' })).toBe(90);
  expect(account.planName).toBe('Premium');
});

it('account_delete takes a list, and fails when nothing matched', async () => {
  const { simulator, call, code } = await bareGateway();
  for (const userId of ['ann', 'bob', 'cat']) simulator.addAccount({ userId });
  expect((await call('account_delete', { userid: 'ann|bob|dan' })).deleted).toBe('2');
  expect(await code('account_delete', { userid: 'ann' })).toBe(98);
  expect(simulator.accounts().map(({ userId }) => userId)).toEqual(['cat']);
});

it('a plan is printed in the documented form', async () => {
  const speeds = { downloadKbps: 20_000, uploadKbps: 5000 };
  const { call, code } = await bareGateway({
    plans: [
      { id: 7, name: 'Day pass', price: '4.50', type: 'fixed_duration', minutes: 1440, relogin: true, ...speeds },
    ],
  });
  expect((await call('plan_get_all')).record_1).toBe(
    '7|4.50|fixed_duration|on|1440|off|0|logout|on|20|mbps|on|5|mbps|off|on|off|Day pass',
  );
  expect((await call('plan_get_id', { plan_name: 'Day pass' })).plan_id).toBe('7');
  expect(await code('plan_get_id', { plan_name: 'Gold' })).toBe(401);
});

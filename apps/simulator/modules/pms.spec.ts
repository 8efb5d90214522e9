import { expect, it } from 'vitest';
import { bareGateway } from '../../../test/support/bare-gateway.js';
import type { Quirks } from '../index.js';

async function hotel(quirks: Partial<Quirks> = {}) {
  const gateway = await bareGateway({ quirks });
  const { pms } = gateway.simulator;
  const guest = pms.checkIn({ room: '101', name: 'Sample', firstName: 'Sam', departure: '2030-03-04' });
  return { ...gateway, pms, guest };
}

const room = { room_no: '101' };

it('a room lists its guests, follows a move, and is ignored beside a name', async () => {
  const { pms, call } = await hotel();
  pms.checkIn({ room: '101', name: 'Other', noPost: true });
  expect(await call('pms_guest_status', room)).toMatchObject({
    count: '2',
    guest_name: 'Sample|Other',
    guest_payment_type: 'ALLOW POS|NO POST',
  });
  pms.move('101', '202');
  expect(await call('pms_guest_status', room)).toMatchObject({ result: 'ok', count: '0' });
  expect((await call('pms_guest_status', { ...room, guest_name: 'sample' })).room_no).toBe('202');
  expect((await call('pms_room_status', { type: 'mf', room_no: '202' })).num_guest).toBe('2|2');
});

it.each<[Partial<Quirks>, object]>([
  [{}, { guest_departure: String(Date.parse('2030-03-04T12:00Z') / 1000) }],
  [{ pmsDateFormat: 'YYMMDD' }, { guest_departure: '300304' }],
  [{ pmsDateFormat: 'YYYY-MM-DD' }, { guest_departure: '2030-03-04' }],
  [{ pmsDateFormat: 'blank' }, { guest_departure: '' }],
  [{ pmsNameForm: 'SURNAME, First' }, { guest_name: 'SAMPLE, Sam' }],
  [{ pmsType: 'galaxy' }, { resultcode: '1' }],
  [{ release: '1.01' }, { resultcode: '1' }],
])('with the quirks %j a room answers %j', async (quirks, expected) => {
  const { call } = await hotel(quirks);
  expect(await call('pms_guest_status', room)).toMatchObject(expected);
});

it('every posting charges the room, unless protection is on', async () => {
  const { simulator, pms, call, passMinutes } = await hotel();
  const post = async (args = {}) => (await call('pms_post', { ...room, amount: '1,500', ...args })).post;
  const guarded = { bill_mode: 'client_mac', sid: simulator.connect().sid(), duration: 600 };

  expect([await post(), await post(), await post(guarded), await post(guarded)]).toEqual(['Yes', 'Yes', 'Yes', 'No']);
  passMinutes(9);
  expect((await call('pms_post_check', guarded)).balance).toBe('60');
  passMinutes(1);
  expect((await call('pms_post_check', guarded)).balance).toBe('');
  expect(await post(guarded)).toBe('Yes');
  expect(pms.postings.map(({ amount }) => amount)).toEqual([1500, 1500, 1500, 1500]);
});

it('a posting in the wrong form, to an empty room or to a PMS that is down charges nobody', async () => {
  const { simulator, pms, guest, code } = await hotel({ pmsType: 'galaxy' });
  const galaxy = { ...room, amount: 500, type: 'galaxy', guest_no: guest.guestNo, folioid: guest.folio };
  expect(await code('pms_post', { ...galaxy, amount: '5.00' })).toBe(90);
  expect(await code('pms_post', { ...galaxy, folioid: '' })).toBe(1);
  expect(await code('pms_post', { ...galaxy, folioid: '9' })).toBe(98);
  expect(await code('pms_post', { ...galaxy, type: 'mf' })).toBe(98);
  expect(await code('pms_post', { ...galaxy, type: 'fcs' })).toBe(1);
  expect(await code('pms_post', { ...galaxy, room_no: '999' })).toBe(98);
  pms.down();
  expect(await code('pms_post', galaxy)).toBe(98);
  expect(simulator.pms.postings).toEqual([]);
  pms.up();
  expect(await code('pms_post', galaxy)).toBe(0);
});

it('the billing log is filtered, ordered and paged', async () => {
  const { call, passMinutes } = await hotel();
  for (const desc of ['one', 'two', 'three, too']) {
    await call('pms_post', { ...room, amount: 500, desc });
    passMinutes(60);
  }
  const late = await call('pms_billing_log', { start_time: '2030-03-01 11:00:00', count: 1, page: 2 });
  expect(late.record_1).toMatch(/^3\|2030-03-01 12:00:00\|\d+\|101\|.*\|500\|S\|\|three too$/);
  expect((await call('pms_billing_log', { order: 'desc' })).record_3).toMatch(/one$/);
  expect((await call('pms_billing_log', { end_time: '2030-03-01T18:30:00+08:00' })).count).toBe('1');
});

it('check-out needs the bill to have been read and its balance to be right', async () => {
  const { pms, guest, call, code } = await hotel();
  pms.addBillItem('101', { description: 'Breakfast', amount: 1800 });
  const stay = { ...room, guest_no: guest.guestNo };
  expect(await code('pms_bill_checkout', { ...stay, balance: 1800 })).toBe(98);
  expect((await call('pms_bill_retrieve', stay)).bill_item_1).toMatch(/^Breakfast\|1800\|.*\|Y\|20300301\|1000$/);
  expect(await code('pms_bill_checkout', { ...stay, balance: 0 })).toBe(98);
  expect(Object.keys(await call('pms_bill_checkout', { ...stay, balance: 1800 }))).toEqual(['op', 'version']);
  expect(pms.guests()).toEqual([]);
});

it('messages are read and deleted', async () => {
  const { pms, guest, call, code } = await hotel({ capitalisedKeys: true });
  const id = pms.addMessage(guest, 'A parcel');
  const stay = { ...room, guest_no: guest.guestNo };
  expect(await code('pms_message_refresh', stay)).toBe(0);
  expect(await call('pms_message_get', stay)).toMatchObject({ Op: 'pms_message_get', Message_1: `${id}|A parcel` });
  await call('pms_message_delete', { ...stay, message_id: id });
  expect((await call('pms_message_get', stay)).count).toBe('0');
});

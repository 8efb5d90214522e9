import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { Verifier } from '#libs/audit';
import { Database, sql } from '#libs/database';
import { MINUTE } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import type { Hotel } from '../support/hotel.js';
import { useInbox } from '../support/smtp.js';
import { signIn } from '../support/staff.js';
import { tablesHolding } from '../support/traces.js';
import { makeVoucher } from '../support/vouchers.js';

const inbox = useInbox();
const foyer = useFoyer(inbox.start);
const password = 'a long sample password';
let plan: string;
let hotel: Hotel;

beforeAll(async () => {
  plan = await foyer.addPlan({ devices: 3 });
  const included = await foyer.addPlan({ devices: 3, prices: { EUR: 0 } });
  hotel = await foyer.addHotel({ methods: { voucher: {}, member: {}, free: { plan }, room: { plans: [included] } } });
});

afterEach(async () => {
  await foyer.settle();
  expect((await foyer.get(Verifier).verify()).fault).toBeNull();
});

const erase = (guest: object) => foyer.api.ok('post', '/privacy/erase', guest);
const exported = (guest: object) => foyer.api.ok('post', '/privacy/export', guest);
const sell = (fields: object) => foyer.api.ok('post', '/sales', { site: hotel.slug, plan, tender: 'cash', ...fields });
const totals = async () => (await foyer.api.items('/sales')).map(({ receiptNumber, total }) => [receiptNumber, total]);

async function online(method: string, fields = {}, guest = hotel.guest()) {
  expect((await guest.postLogin(method, fields)).status).toBe(303);
  return guest;
}

async function addMember(username: string) {
  const member = { username, name: `${username} Samplesson`, email: `${username}@example.com` };
  return foyer.api.ok('post', '/members', { ...member, password, plan });
}

test.each(['member', 'email'])('erasing by %s takes the guest offline and leaves no trace in any table', async (by) => {
  const username = `zelda-${by}`;
  const { id, email } = await addMember(username);
  await foyer.api.ok('patch', `/members/${id}`, { name: `${username} Renamed` });
  const [phone, laptop] = [hotel.guest(), hotel.guest()];
  await phone.postLogin('member', { username: 'mistyped', password });
  await online('free', {}, phone);
  await online('member', { username, password }, phone);
  await online('member', { username, password }, laptop);
  const sale = await sell({ note: `For ${username}` });
  inbox.refusal = '451 4.3.0 Later';
  await foyer.api.ok('post', `/vouchers/${sale.vouchers[0].id}/mail`, { email, site: hotel.slug });
  const tablet = await online('voucher', { code: sale.vouchers[0].code });
  const bystander = await online('free');
  await foyer.settle();

  const traces = [username, phone.mac, laptop.mac, tablet.mac];
  expect(await tablesHolding(foyer, ...traces)).toEqual(
    expect.arrayContaining([
      'audit_entries',
      'member_handles',
      'members',
      'passes',
      'sales',
      'sessions',
      'slots',
      'vouchers',
    ]),
  );
  const before = await totals();
  expect(await erase({ [by]: by === 'email' ? email.toUpperCase() : username })).toMatchObject({
    offline: true,
    found: { members: 1 },
  });

  expect([phone, laptop, tablet, bystander].map((guest) => guest.online)).toEqual([false, false, false, true]);
  expect(await foyer.get(Database).read.all(sql`select id from outgoing_mail`)).toEqual([]);
  inbox.refusal = undefined;
  await foyer.settle(MINUTE);
  expect(await tablesHolding(foyer, ...traces)).toEqual([]);
  expect(await tablesHolding(foyer, bystander.mac)).toEqual(['audit_entries', 'sessions', 'slots']);
  expect(await totals()).toEqual(before);
  expect((await hotel.guest().postLogin('member', { username, password })).status).toBe(422);
});

test('erasing a stay takes its names, its room and its devices, and keeps its sales', async () => {
  hotel.gateway.pms.checkIn({ room: 'Q417', name: 'Quixote', guestNo: 'G-90210' });
  const guest = await online('room', { room: 'Q417', surname: 'Quixote' });
  await sell({ room: 'Q417', note: 'Mr Quixote' });
  const [{ id }] = await foyer.api.items('/stays?room=Q417');
  expect(await exported({ stay: id })).toMatchObject({
    stayGuests: [{ guestNo: 'G-90210' }],
    sales: [{ note: 'Mr Quixote' }],
  });

  const before = await totals();
  await erase({ stay: id });
  expect(guest.online).toBe(false);
  await foyer.settle(10 * MINUTE);
  expect(await tablesHolding(foyer, '"Q417', 'Quixote', 'G-90210', guest.mac)).toEqual([]);
  expect(await totals()).toEqual(before);
});

test('a stay is not erased while a charge to its room is unsettled', async () => {
  const charging = await foyer.addHotel({ methods: { room: { plans: [plan] } } });
  charging.gateway.pms.checkIn({ room: 'W55', name: 'Wanderer', guestNo: 'G-5555' });
  charging.gateway.faults.loseReply('pms_post');
  await charging.guest().postLogin('room', { room: 'W55', surname: 'Wanderer', plan });
  charging.gateway.pms.checkIn({ room: 'W56', name: 'Unsettled' });
  charging.gateway.faults.loseRequest('pms_post');
  await charging.guest().postLogin('room', { room: 'W56', surname: 'Unsettled', plan });
  const stayIn = async (room: string) => ({ stay: (await foyer.api.items(`/stays?room=${room}`))[0].id });
  await foyer.api.post('/privacy/erase', await stayIn('W56')).expect(409);
  expect(await tablesHolding(foyer, 'Unsettled')).toEqual(['stay_guests']);

  await foyer.settle(10 * MINUTE);
  expect(await erase(await stayIn('W55'))).toMatchObject({ found: { roomCharges: 1, sales: 1 } });
  expect(await tablesHolding(foyer, '"W55', 'Wanderer', 'G-5555')).toEqual([]);
});

test('erasing an address voids the reset that was mailed to it', async () => {
  const { email } = await addMember('forgetful');
  await (await (await hotel.guest().arrive()).click('Forgot your password?')).submit('Send me a code', { email });
  const proofs = () => foyer.get(Database).read.all(sql`select id from address_proofs`);
  expect(await proofs()).toHaveLength(1);
  await erase({ email });
  await foyer.settle();
  expect([await proofs(), inbox.to(email)]).toEqual([[], []]);
});

test('erasing a device spares the member and the other devices of a voucher, and refills nothing', async () => {
  await addMember('lender');
  const { id, code } = await makeVoucher(foyer, { plan });
  const [device, other] = [await online('member', { username: 'lender', password }), await online('voucher', { code })];
  await online('voucher', { code }, device);

  await erase({ mac: device.mac.replaceAll(':', '-').toLowerCase() });
  expect([device.online, other.online]).toEqual([false, true]);
  expect(await tablesHolding(foyer, device.mac)).toEqual([]);
  expect(await foyer.api.ok('get', `/vouchers/${id}`)).toMatchObject({ status: 'active' });
  await online('member', { username: 'lender', password });
});

test('what staff typed about a guest is exported and then erased, and a blocked device stays blocked', async () => {
  const sale = await sell({ tender: 'complimentary', reason: 'A gift for Mr Quillfeather' });
  const [{ id, code }] = sale.vouchers;
  const guest = await online('voucher', { code });
  await foyer.api.ok('post', '/device-blocks', { mac: guest.mac, site: null, reason: 'Quillfeather sent spam' });
  await foyer.api.ok('post', `/vouchers/${id}/revoke`, { reason: 'Quillfeather shared it' });
  await foyer.api.ok('post', `/sales/${sale.id}/void`, { reason: 'Quillfeather left' });
  await foyer.settle();
  expect(await exported({ mac: guest.mac })).toMatchObject({
    blockedDevices: [{ reason: 'Quillfeather sent spam' }],
    voucherNotes: [{ revokeReason: 'Quillfeather shared it' }],
  });

  await erase({ mac: guest.mac });
  expect(await tablesHolding(foyer, 'Quillfeather')).toEqual([]);
  expect(await tablesHolding(foyer, guest.mac)).toEqual(['device_blocks']);
  expect((await guest.postLogin('free', {})).status).toBe(422);
});

test('a guest erased while the gateway is down goes offline when it is back', async () => {
  const guest = await online('free');
  await hotel.gateway.faults.down();
  expect(await erase({ mac: guest.mac })).toMatchObject({ offline: false });
  expect([guest.online, await tablesHolding(foyer, guest.mac)]).toEqual([true, ['slots']]);
  await hotel.gateway.faults.up();
  await foyer.settle(MINUTE);
  expect([guest.online, await tablesHolding(foyer, guest.mac)]).toEqual([false, []]);
});

test("an export holds the guest's own data, and nothing of who borrowed the device or of staff", async () => {
  await Promise.all([addMember('asker'), addMember('borrower')]);
  const device = await online('member', { username: 'asker', password });
  await online('member', { username: 'borrower', password }, device);

  const dossier = await exported({ member: 'ASKER' });
  expect(dossier).toMatchObject({
    members: [{ email: 'asker@example.com', createdAt: expect.stringMatching(/Z$/) }],
    sessions: [{ mac: device.mac, method: 'member' }],
    auditEntries: [
      { action: 'member.created', address: null },
      { action: 'login.succeeded', address: '127.0.0.1' },
    ],
  });
  expect(JSON.stringify(dossier)).not.toMatch(/borrower|argon2|key:/);
  expect(await foyer.api.items('/audit?action=guest.exported')).toContainEqual(
    expect.objectContaining({ details: { by: 'member' } }),
  );
});

test('only an owner may ask, and for exactly one guest', async () => {
  const manager = await foyer.apiAs('manager');
  for (const call of ['find', 'export', 'erase'])
    await manager.post(`/privacy/${call}`, { member: 'asker' }).expect(403);
  for (const body of [{}, { member: 'asker', email: 'a@example.com' }, { mac: 'x' }])
    await foyer.api.post('/privacy/erase', body).expect(422);
  await foyer.api.post('/privacy/erase', { member: 'nobody' }).expect(404);
});

test('an owner finds a stay by its room on the page, exports it and erases it', async () => {
  hotel.gateway.pms.checkIn({ room: '808', name: 'Pagewood' });
  await online('room', { room: '808', surname: 'Pagewood' });
  const form = await (await signIn(foyer, 'owner')).get('/admin/privacy');
  expect((await form.submit('Find the guest', { by: 'member', guest: 'nobody' })).alert).toContain('no such member');

  const held = await (await form.submit('Find the guest', { by: 'room', guest: '808' })).submit('Choose');
  expect((await held.submit('Export')).html).toContain('Pagewood');
  expect((await (await held.submit('Erase for good')).follow()).text).toContain('The guest is erased.');
  expect(await tablesHolding(foyer, 'Pagewood')).toEqual([]);
});

test("the data directory's files keep nothing of an erased member", async () => {
  await addMember('evanescent');
  await online('member', { username: 'evanescent', password });
  await erase({ member: 'evanescent' });
  await foyer.restart();
  const directory = foyer.environment.FOYER_DATA_DIR!;
  const files = readdirSync(directory, { withFileTypes: true }).filter((entry) => entry.isFile());
  expect(files.filter(({ name }) => readFileSync(join(directory, name)).includes('evanescent'))).toEqual([]);
});

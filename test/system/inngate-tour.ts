import { expect, onTestFinished } from 'vitest';
import { InnGate, type InnGateOptions, type NewAccount, ResultCode } from '#libs/inngate';
import { DECLINED_CARD, type Quirks, startSimulator } from '../../apps/simulator/index.js';

export const NOW = Date.parse('2026-03-24T04:00:00Z');
export const HOUR = 3_600_000;
const now = () => NOW;

export async function openHotel(changes: Partial<Quirks> = {}, options: Partial<InnGateOptions> = {}) {
  const simulator = await startSimulator({ now, timeZone: 'Asia/Singapore', secret: 's&cret', quirks: changes });
  const { apiUrl: url, apiPassword, certificateSha256 } = simulator;
  const { quirks } = simulator.gateway;
  const { legacyTls } = quirks;
  const gateway = new InnGate({ url, apiPassword, certificateSha256, legacyTls, now, deadlineMs: 30_000, ...options });
  onTestFinished(async () => {
    await gateway.close();
    await simulator.close();
  });
  const add = (account: Partial<NewAccount>) =>
    gateway.accounts.add({ creator: 'foyer', planName: 'Basic', ...account });
  return { simulator, gateway, quirks, add };
}

type Hotel = Awaited<ReturnType<typeof openHotel>>;
export const refusedWith = (code: number) => ({ name: 'GatewayRefused', code });

async function logsInAndOut({ simulator, gateway, quirks, add }: Hotel) {
  const device = simulator.connect({ location: 2, vlan: 210, wants: 'http://news.example/?a=b' });
  const { mac, ip, ppli } = device;
  const sid = device.sid();
  const seen = { sid, mac, ip, ppli, vlan: '210' };
  expect(await gateway.sid.get({ sid })).toEqual({ ...seen, locationIndex: 2, extras: { secret: 's&cret' } });
  await expect(gateway.sid.get({ sid: '0'.repeat(32) })).rejects.toMatchObject(refusedWith(ResultCode.UnknownSid));

  const guest = { userId: 'guest-1', password: 'p&ss= +%' };
  await add({ ...guest, planName: 'Metered' });
  await gateway.auth.authenticate(guest);
  await expect(gateway.auth.login({ sid, ...guest })).rejects.toMatchObject(refusedWith(ResultCode.WrongSecret));
  expect(await gateway.auth.login({ sid, ...guest, secret: 's&cret' })).toEqual({
    ...seen,
    requestedUrl: device.wants,
    preloginUrl: device.wants,
  });
  expect(await gateway.devices.status({ mac })).toMatchObject({
    loggedIn: true,
    internetAccess: true,
    failedProbes: 0,
  });

  const volumeBytes = 5 * 2 ** 32;
  const kept = quirks.volumeUpdate === 'adds' ? device.bytesLeft! : 0;
  await gateway.auth.update({ mac, durationMinutes: 90, volumeBytes });
  expect(device.secondsLeft).toBe(90 * 60);
  expect(await gateway.accounts.get({ mac })).toMatchObject([
    { loginCount: 1, volumeBalanceBytes: kept + volumeBytes },
  ]);

  expect(await gateway.auth.logout({ mac })).toMatchObject({ mac, accounted: quirks.logoutAccounting === 'ok' });
  expect(await gateway.devices.status({ mac })).toMatchObject({ connected: true, loggedIn: false, locationIndex: 2 });
  device.leave();
  expect(await gateway.devices.status({ mac })).toEqual({ connected: false });
}

async function logsInWithoutTheWalledGarden({ gateway, quirks, add }: Hotel) {
  const device = { mac: '02-00-5e-10-00-01', ip: '10.9.0.2', ppli: 'eth0', locationIndex: 1 };
  await add({ type: 'code', code: 'abc123', planName: 'Premium' });
  const { sid } = await gateway.auth.init({ ...device, newSid: true, extras: { 'login-code': 'abc123' } });
  expect(await gateway.auth.login({ sid, publicIp: true })).toMatchObject({
    mac: '02:00:5E:10:00:01',
    publicIp: quirks.publicIpOnLogin || undefined,
  });
  await gateway.publicIp.get({ mac: device.mac, ppli: 'eth0' });
  expect(await gateway.auth.login({ device, mode: 'relogin' })).toMatchObject({ ip: device.ip });
}

async function asksRadius({ simulator, gateway }: Hotel) {
  const attributes = { 'Session-Timeout': 600, 'Antlabs-User-Group-Name': 'Premium', 'Acct-Session-Gigawords': 1 };
  simulator.radius.addUser('zoë', 'a|b', attributes);
  expect(await gateway.auth.authenticate({ userId: 'zoë', password: 'a|b', mode: 'radius' })).toMatchObject({
    radius: { sessionTimeoutSeconds: 600, planName: 'Premium', volumeBytes: 2 ** 32 },
  });
}

async function keepsAccounts({ simulator, gateway, quirks, add }: Hotel) {
  const { accounts } = gateway;
  simulator.addPlan({ name: 'Fast|wide' });
  const dates = { validFrom: new Date(NOW), validUntil: new Date(NOW + HOUR) };
  const description = 'Café|yes|1|2|off|3|4|5|x';
  const terms = { userId: 'suite-7', description, planName: 'Fast|wide', sharingMax: 2, ...dates };
  expect(await add({ ...terms, password: 'pw', billingId: 'b7' })).toEqual([{ userId: 'suite-7', password: 'pw' }]);
  await expect(add(terms)).rejects.toMatchObject(refusedWith(quirks.duplicateCode));
  expect(await accounts.get({ userId: 'suite-7' })).toMatchObject([terms, terms]);
  expect(await accounts.list({ validUntilEnd: dates.validUntil })).toMatchObject([{ ...terms, billingId: 'b7' }]);
  expect(await accounts.list({ creator: 'nobody', createdStart: '7 Jun 2010' })).toEqual([]);

  const validUntil = new Date(NOW + 2 * HOUR);
  const changed = await accounts.update({ userId: 'suite-7', ...dates, validUntil, passwordPattern: { length: 9 } });
  expect(changed.password).toHaveLength(9);
  expect(simulator.accounts()).toMatchObject([{ ...changed, validUntil: validUntil.getTime() / 1000 }]);

  const batch = await add({ count: 60, userIdPattern: { prefix: 'conf', start: 1 } });
  const partlyNew = await add({ count: 2, userIdPattern: { prefix: 'conf', start: 60 } });
  expect(partlyNew).toMatchObject([{ userId: 'conf00061' }]);
  expect(await add({ type: 'code', codePattern: { prefix: 'gala', start: 7 } })).toEqual([{ code: 'gala00007' }]);
  expect(await accounts.delete({ userIds: batch.map(({ userId }) => userId!) })).toBe(60);
  expect(await accounts.delete({ codes: ['gala00007'] })).toBe(1);
  expect(await accounts.delete({ userIds: ['conf00001'] })).toBe(0);
  expect(await accounts.get({ userId: 'conf00001' })).toEqual([]);
}

async function readsPlans({ gateway }: Hotel) {
  expect((await gateway.plans.list()).slice(2, 5)).toMatchObject([
    { id: 3, name: 'Metered', type: 'stored_volume', volumeMegabytes: 1024, durationMinutes: undefined },
    { name: 'Day pass', price: '4.50', downloadBitsPerSecond: 20e6, uploadBitsPerSecond: undefined, relogin: true },
    { name: 'Ten hours', durationMinutes: 600, downloadBitsPerSecond: 1_536_000, uploadBitsPerSecond: 512_000 },
  ]);
  expect(await gateway.plans.getId({ name: 'Day pass' })).toBe(4);
  expect(await gateway.plans.getId({ name: 'Platinum' })).toBeUndefined();
}

async function findsGuests({ simulator, gateway: { pms }, quirks }: Hotel) {
  const type = quirks.pmsType;
  const { guestNo } = simulator.pms.checkIn({ room: '101', name: 'Müller', vip: true, departure: '2026-03-26' });
  simulator.pms.checkIn({ room: '202', name: 'Müller', noPost: true });
  const day = { kind: 'date', date: '2026-03-26' };
  const departures = { unix: { kind: 'instant', at: new Date(NOW + 48 * HOUR) }, blank: undefined };
  const departure = { ...departures, YYMMDD: day, YYYYMMDD: day, 'YYYY-MM-DD': day }[quirks.pmsDateFormat];

  expect(await pms.guestStatus({ roomNo: '101', guestName: 'Müller', type })).toMatchObject([
    { guestNo, name: expect.stringMatching(/müller/i), vip: true, mayPost: true, departure },
  ]);
  expect(await pms.guestStatus({ roomNo: '202', guestName: 'Müller', type })).toMatchObject([{ mayPost: false }]);
  if (type === 'galaxy') return;
  expect(await pms.guestStatus({ roomNo: '999', type })).toEqual([]);
  expect(await pms.roomStatus({ roomNo: '101', type })).toMatchObject([{ guestNo, guestCount: 1 }]);
}

async function chargesARoom({ simulator, gateway: { pms }, quirks }: Hotel) {
  const type = quirks.pmsType;
  if (type === 'hobic' || type === 'prologic') return;
  const { guestNo, folio } = simulator.pms.checkIn({ room: '303', name: 'Sample' });
  const guest = { guestNo, roomNo: '303' };
  const { mac } = simulator.connect();
  const folioId = quirks.galaxyFolio === 'guest-no' ? guestNo : folio;
  const protection = { billMode: 'guest_no', durationSeconds: 3600 } as const;
  const posting = { ...guest, type, folioId, mac, protection, amountMinorUnits: 450, description: 'Wi-Fi|day' };
  const period = { start: new Date(NOW), end: new Date(NOW + HOUR), remainingSeconds: 3600 };

  expect(await pms.postCheck({ billMode: 'guest_no', guestNo })).toBeUndefined();
  expect(await pms.post(posting)).toEqual({ posted: true, protection: period });
  expect(await pms.post(posting)).toMatchObject({ posted: false });
  expect(await pms.postCheck({ billMode: 'guest_no', guestNo })).toEqual(period);

  const date = { kind: 'local', dateTime: '2026-03-24T12:00:00' };
  const description = quirks.descInBillingLog ? 'Wi-Fi|day' : 'Internet';
  expect(await pms.billingLog({ type, start: new Date(NOW) })).toMatchObject([
    { ...guest, date, mac, amountMinorUnits: 450, description },
  ]);
  expect(await pms.billingLog({ type, start: new Date(NOW + HOUR) })).toEqual([]);
  expect(await pms.bill(guest)).toMatchObject({
    balanceMinorUnits: 450,
    items: [{ description: 'Wi-Fi|day', amountMinorUnits: 450, folioId: folio, display: true, date }],
  });
  await expect(pms.checkOut({ ...guest, balanceMinorUnits: 0 })).rejects.toMatchObject(refusedWith(98));
  await pms.checkOut({ ...guest, balanceMinorUnits: 450 });
  expect(simulator.pms.guests('303')).toEqual([]);
}

async function relaysMessages({ simulator, gateway: { pms } }: Hotel) {
  const guest = { guestNo: simulator.pms.checkIn({ room: '404', name: 'Sample' }).guestNo, roomNo: '404' };
  const texts = Array.from({ length: 11 }, (_, index) => `Parcel|no. = ${index}`);
  const messages = texts.map((text) => ({ id: simulator.pms.addMessage('404', text), text }));
  await pms.refreshMessages(guest);
  await pms.deleteMessage({ ...guest, messageId: messages[0]!.id });
  expect(await pms.messages(guest)).toEqual(messages.slice(1));
}

async function editsVlans({ simulator, gateway: { vlans }, quirks }: Hotel) {
  simulator.connect({ vlan: 300 });
  const vlan = { name: 'Spa', group: 'Leisure', description: 'Pool side', maxLogins: 5 };
  const accessControl = quirks.vlanAccessControl === 'listed' ? ['charged', 'local'] : [];
  await vlans.update({ vlan: 300, ...vlan });
  expect(await vlans.get({ ppli: 'eth0.300' })).toEqual({ ...vlan, accessControl });
  await vlans.update({ vlan: 300, description: '', maxLogins: 'unlimited' });
  expect(await vlans.get({ vlan: 300 })).toMatchObject({ description: undefined, maxLogins: undefined });
  expect(await vlans.get()).toMatchObject({ name: 'No VLAN' });
}

async function storesData({ gateway: { data } }: Hotel) {
  const entry = { name: 'survey', key: 'room 7' };
  const fields = { answer: 'a|b = c', blank: '' };
  await data.set({ ...entry, fields });
  expect(await data.get(entry)).toMatchObject({ fields, storedAt: new Date(NOW) });
  expect(await data.get({ ...entry, timestampFormat: 'Y-m-d' })).toMatchObject({ timestamp: '2026-03-24' });
  expect(await data.keys({ name: 'survey', before: 'now' })).toEqual(['room 7']);
  expect(await data.names({ after: new Date(NOW + HOUR) })).toEqual([]);
  expect(await data.delete({ name: 'survey' })).toBe(1);
  expect(await data.get(entry)).toBeUndefined();
}

async function chargesCards({ simulator, gateway: { cards }, quirks }: Hotel) {
  const merchant = { host: 'payflow.invalid', vendorId: 'sample', password: 'sample', partner: 'sample' };
  const amount = quirks.cardAmountUnit === 'major' ? '12.50' : '1250';
  const charge = (number: string) => cards.charge({ merchant, amount, card: { number, expiry: '1230' } });
  const { approved, reference } = await charge('4111 1111 1111 1111');
  expect(approved).toBe(true);
  expect(await charge(DECLINED_CARD)).toMatchObject({ approved: false, result: 12 });
  expect(simulator.gateway.cardCharges).toMatchObject([{ reference, minorUnits: 1250 }]);
}

async function describesItself({ gateway: { api, browser }, quirks }: Hotel) {
  expect(await api.version()).toBe(quirks.release);
  expect(await api.modules()).toContainEqual({ name: 'account_add', version: '1.01' });
  expect(await api.moduleVersion({ name: 'account_add' })).toBe('1.01');
  await expect(api.password()).rejects.toMatchObject(refusedWith(ResultCode.UnknownModule));
  expect(await browser.detect({ userAgent: 'Mozilla/5.0 (iPhone)' })).toBe('phone');
}

/** Calls each module of the gateway through the client, and checks what comes back. */
export async function useEveryModule(hotel: Hotel) {
  const guests = [logsInAndOut, logsInWithoutTheWalledGarden, asksRadius, findsGuests, chargesARoom, relaysMessages];
  const upkeep = [keepsAccounts, readsPlans, editsVlans, storesData, chargesCards, describesItself];
  for (const step of [...upkeep, ...guests]) await step(hotel);
}

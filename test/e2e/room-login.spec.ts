import { describe, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { instantAt } from '#libs/sites';
import { useFoyer } from '../support/foyer.js';
import { roomHotel, ZONE } from '../support/room-hotel.js';

const foyer = useFoyer();
const at = (day: string, time: string) => new Date(instantAt({ timeZone: ZONE }, day, time)).toISOString();

describe('signing in', () => {
  test('a site whose only room plan is free lets the guest in until check-out time, without a second step', async () => {
    const { signIn, stays, day, amounts } = await roomHotel(foyer, ['free']);
    const { guest, reply } = await signIn({ room: ' 0214', surname: 'ms. smith ' });
    expect(reply.status).toBe(303);
    expect(guest.online).toBe(true);
    expect(await stays()).toMatchObject([{ room: '214', endsAt: at(day(2), '12:00') }]);
    expect(amounts()).toEqual([]);
  });

  test("an empty room, a wrong name and another room's name look the same", async () => {
    const { signIn, pms, stays } = await roomHotel(foyer, ['free']);
    pms.checkIn({ room: '215', name: 'Jones' });
    const tries: Record<string, string>[] = [
      { room: '999' },
      { surname: 'Smi' },
      { surname: 'Jones' },
      { room: '2|1' },
      { surname: '' },
    ];
    const replies = await Promise.all(tries.map(async (fields) => (await signIn(fields)).reply));
    expect(new Set(replies.map(({ status, alert }) => `${status} ${alert}`)).size).toBe(1);
    expect(replies[0]).toMatchObject({ status: 422, alert: expect.stringContaining('do not match') });
    expect(await stays()).toEqual([]);
  });

  test("the site's format finds the PMS's spelling of a room", async () => {
    const { signIn, pms } = await roomHotel(foyer, ['free'], { pms: { roomFormat: 'A-###' } });
    pms.checkIn({ room: 'A-007', name: 'Müller' });
    expect((await signIn({ room: '7', surname: 'Mueller' })).guest.online).toBe(true);
  });

  test('a spelling that the PMS objects to does not stop the next', async () => {
    const { signIn, faults } = await roomHotel(foyer, ['free']);
    faults.refuse('pms_guest_status', 90);
    expect((await signIn({ room: 'Room 214' })).guest.online).toBe(true);
  });

  test.each([
    { pmsNameForm: 'SURNAME, First', pmsDateFormat: 'YYMMDD' },
    { pmsNameForm: 'First Surname', pmsDateFormat: 'YYYYMMDD', release: '1.01' },
    { pmsNameForm: 'Title Surname', pmsDateFormat: 'YYYY-MM-DD', charset: 'latin1' },
  ] as const)('a PMS that writes %j is understood', async (quirks) => {
    const { signIn, pms, stays, day } = await roomHotel(foyer, ['free'], { quirks });
    pms.checkIn({ room: '5', name: 'Núñez', firstName: 'Eva', title: 'Dra', departure: day(3) });
    for (const surname of ['Eva', 'Dra']) expect((await signIn({ room: '5', surname })).reply.status).toBe(422);
    expect((await signIn({ room: '5', surname: 'nunez' })).guest.online).toBe(true);
    expect(await stays()).toMatchObject([{ endsAt: at(day(3), '12:00') }]);
  });

  test.each(['mf', 'galaxy'] as const)('sharers have one stay and one device limit on %s', async (type) => {
    const { signIn, pms, stays } = await roomHotel(foyer, ['free'], { pms: { type }, quirks: { pmsType: type } });
    pms.checkIn({ room: '214', name: 'Okafor' });
    const both = await Promise.all([signIn(), signIn({ surname: 'Okafor' })]);
    expect(both.map(({ guest }) => guest.online)).toEqual([true, true]);
    expect((await signIn({ surname: 'Okafor' })).reply.status).toBe(422);
    expect(await stays()).toHaveLength(1);
  });

  test('Galaxy, which goes by the name alone, admits nobody to another room', async () => {
    const { signIn } = await roomHotel(foyer, ['free'], { pms: { type: 'galaxy' }, quirks: { pmsType: 'galaxy' } });
    expect((await signIn({ room: '215' })).reply.status).toBe(422);
  });

  test('guesses at a room are counted across devices and spellings, and spare its own devices', async () => {
    const { signIn } = await roomHotel(foyer, ['free']);
    const { guest, reply } = await signIn();
    await (await reply.follow()).submit('Log out');
    for (let guess = 0; guess < 10; guess++) await signIn({ room: `${'0'.repeat(guess)}214`, surname: 'Wrong' });
    expect((await signIn()).reply.status).toBe(429);
    expect((await signIn({}, guest)).reply.status).toBe(303);
  });

  test('a PMS that is down is an outage, not a wrong name', async () => {
    const { signIn, pms } = await roomHotel(foyer, ['free']);
    pms.down();
    expect((await signIn()).reply).toMatchObject({ status: 503, alert: expect.stringContaining('guest records') });
  });

  test("the guest's link carries the language that the PMS has on record", async () => {
    const { signIn, pms } = await roomHotel(foyer, ['free']);
    pms.checkIn({ room: '7', name: 'Weber', language: 'GE' });
    const { reply } = await signIn({ room: '7', surname: 'Weber' });
    const ticket = new URL(reply.location!, reply.url).searchParams.get('ticket')!;
    expect(foyer.get(Keyring).verify('ticket', ticket)).toMatchObject({ language: 'de' });
  });

  test('VIPs and groups get their plan without a step or a charge', async () => {
    const { signIn, pms, plans, configure, stays, amounts } = await roomHotel(foyer, ['free', 'fast']);
    await configure({ vipPlan: plans.suite, groupPlans: [{ group: 'g7', plan: plans.fast }] });
    pms.checkIn({ room: '1', name: 'Smith', vip: true });
    pms.checkIn({ room: '2', name: 'Smith', group: 'G7' });
    for (const room of ['1', '2']) expect((await signIn({ room })).guest.online).toBe(true);
    expect(await stays()).toMatchObject([{ plan: plans.fast }, { plan: plans.suite }]);
    expect(amounts()).toEqual([]);
  });
});

describe('following the PMS', () => {
  test('an early check-out takes the devices offline within minutes', async () => {
    const { signIn, pms } = await roomHotel(foyer, ['free']);
    const { guest } = await signIn();
    pms.checkOut('214');
    await foyer.settle(2 * MINUTE);
    expect(guest.online).toBe(false);
    expect((await guest.arrive()).status).toBe(200);
  });

  test('a PMS that does not answer ends nothing', async () => {
    const { signIn, pms, faults, stays } = await roomHotel(foyer, ['free']);
    const { guest } = await signIn();
    pms.down();
    await foyer.settle(HOUR);
    pms.up();
    faults.loseRequest('pms_guest_status', 10);
    await foyer.settle(HOUR);
    expect(guest.online).toBe(true);
    expect(await stays()).toMatchObject([{ endedAt: null }]);
  });

  test('an extension keeps the guest online past the first departure, and no longer than the second', async () => {
    const { signIn, pms, day } = await roomHotel(foyer, ['free']);
    const { guest } = await signIn();
    const departure = day(5);
    pms.extend('214', departure);
    await foyer.settle(2 * MINUTE);
    await foyer.settle(Date.parse(at(departure, '11:55')) - foyer.clock.now());
    expect(guest.online).toBe(true);
    await foyer.settle(6 * MINUTE);
    expect(guest.online).toBe(false);
  });

  test.each(['mf', 'galaxy'] as const)('the pass moves with the guest to another room on %s', async (type) => {
    const { signIn, pms, stays } = await roomHotel(foyer, ['free'], { pms: { type }, quirks: { pmsType: type } });
    const { guest } = await signIn();
    pms.move('214', '301');
    pms.checkIn({ room: '214', name: 'Jones' });
    await foyer.settle(2 * MINUTE);
    expect(guest.online).toBe(true);
    expect(await stays()).toMatchObject([{ room: '301', endedAt: null }]);
  });

  test('a guest who signs in from the new room before any round keeps what was paid for', async () => {
    const { signIn, pms, plans, stays, amounts } = await roomHotel(foyer, ['fast']);
    await signIn({ plan: plans.fast });
    pms.move('214', '301');
    expect((await signIn({ room: '301' })).guest.online).toBe(true);
    expect(await stays()).toHaveLength(1);
    expect(amounts()).toEqual([900]);
  });

  test.each([
    ['of the same name', () => ({ name: 'Smith' })],
    ['with the same guest number', (guestNo: string) => ({ name: 'Jones', guestNo })],
  ])("the room's next guest, %s, inherits nothing", async (_, next) => {
    const { signIn, pms, plans, smith } = await roomHotel(foyer, ['fast']);
    const first = await signIn({ plan: plans.fast });
    pms.checkOut('214');
    const { name } = pms.checkIn({ room: '214', ...next(smith.guestNo) });
    expect((await signIn({ surname: name })).reply.text).toContain('Choose your Wi-Fi');
    await foyer.settle();
    expect(first.guest.online).toBe(false);
  });

  test.each([
    ['mf', 'a round', {}],
    ['mf', 'a sign-in', {}],
    ['galaxy', 'a round', {}],
    ['mf', 'a round without guest numbers', { guestNo: '' }],
  ] as const)(
    'a surname corrected on %s, and first seen by %s, keeps the stay and is charged once',
    async (type, by, more) => {
      const quirks = { pmsType: type, galaxyFolio: 'any' } as const;
      const { signIn, pms, plans, stays, amounts } = await roomHotel(foyer, ['fast'], { pms: { type }, quirks });
      const booked = pms.checkIn({ room: '9', name: 'Okafro', ...more });
      const { guest } = await signIn({ room: '9', surname: 'Okafro', plan: plans.fast });
      booked.name = 'Okafor';
      if (by !== 'a sign-in') await foyer.settle(2 * MINUTE);
      const second = await signIn({ room: '9', surname: 'Okafor', plan: plans.fast });
      await foyer.settle(2 * MINUTE);
      expect([guest.online, second.guest.online, amounts()]).toEqual([true, true, [900]]);
      expect(await stays()).toMatchObject([{ endedAt: null, guests: [{ name: 'Okafor' }] }]);
      expect((await signIn({ room: '9', surname: 'Okafro' })).reply.status).toBe(422);
    },
  );

  test('a guest checked in before the last one is checked out is no sharer', async () => {
    const { signIn, pms, plans, day } = await roomHotel(foyer, ['fast']);
    pms.checkIn({ room: '9', name: 'Smith', arrival: day(-2), departure: day(0) });
    await signIn({ room: '9', plan: plans.fast });
    pms.checkIn({ room: '9', name: 'Jones' });
    expect((await signIn({ room: '9', surname: 'Jones' })).reply.text).toContain('Choose your Wi-Fi');
  });

  test('the stay lasts until its last sharer leaves', async () => {
    const { signIn, pms, smith, day, stays } = await roomHotel(foyer, ['free']);
    pms.checkIn({ room: '214', name: 'Okafor', departure: day(4) });
    const { guest } = await signIn();
    pms.checkOut(smith);
    await foyer.settle(2 * MINUTE);
    expect(guest.online).toBe(true);
    expect(await stays()).toMatchObject([{ guests: [{ name: 'Okafor' }], endsAt: at(day(4), '12:00') }]);
  });

  test('a check-out that the desk undoes costs the guest nothing', async () => {
    const { signIn, pms, plans, smith, amounts } = await roomHotel(foyer, ['fast']);
    const { guest } = await signIn({ plan: plans.fast });
    pms.checkOut(smith);
    await foyer.settle(2 * MINUTE);
    pms.checkIn(smith);
    expect((await signIn({}, guest)).reply.status).toBe(303);
    expect(amounts()).toEqual([900]);
  });

  test('without a departure date, the pass lasts as long as the PMS lists the guest', async () => {
    const { signIn, pms } = await roomHotel(foyer, ['free'], { quirks: { pmsDateFormat: 'blank' } });
    const { guest } = await signIn();
    for (let days = 0; days < 5; days++) await foyer.settle(DAY);
    expect(guest.online).toBe(true);
    pms.checkOut('214');
    await foyer.settle(2 * MINUTE);
    expect(guest.online).toBe(false);
  });

  test('a guest still in house after check-out time can sign in for a while, unless the site says no', async () => {
    const { signIn, plans, day, configure, amounts } = await roomHotel(foyer, ['fast']);
    const { guest } = await signIn({ plan: plans.fast });
    await foyer.settle(Date.parse(at(day(2), '12:30')) - foyer.clock.now());
    expect(guest.online).toBe(false);
    await signIn({}, guest);
    await foyer.settle(HOUR);
    expect(guest.online).toBe(true);
    await configure({ lateMinutes: 0 });
    await foyer.settle(HOUR + MINUTE);
    expect((await signIn({}, guest)).reply.alert).toContain('run out');
    expect(guest.online).toBe(false);
    expect(amounts()).toEqual([900]);
  });
});

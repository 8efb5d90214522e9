import { describe, expect, test } from 'vitest';
import { Database } from '#libs/database';
import { Gateways } from '#libs/gateways';
import { Plans } from '#libs/plans';
import { ChargeBook } from '#libs/room-charges';
import { MINUTE } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { Arrivals, PmsLink } from '#libs/stays';
import { owner, TestFoyer, useFoyer } from '../support/foyer.js';
import { roomHotel } from '../support/room-hotel.js';
import { Visitor } from '../support/visitor.js';

const foyer = useFoyer();

describe('choosing a plan', () => {
  test('the step shows prices and holds no surname, and a paid plan is posted once and is a sale', async () => {
    const { signIn, plans, pms, sales, charges, smith } = await roomHotel(foyer, ['fast', 'free']);
    const { guest, reply: step } = await signIn();
    expect(step.text).toMatch(/Standard.*Free.*Fast.*€9\.00/);
    expect(step.html).not.toMatch(/smith/i);
    expect(guest.online).toBe(false);

    expect((await step.submit('Confirm', { plan: plans.fast })).status).toBe(303);
    expect(guest.device.account?.planName).toBe('Premium');
    const [{ reference }] = await charges();
    expect(pms.postings).toMatchObject([
      { room: '214', guestNo: smith.guestNo, amount: 900, description: `${reference} Wi-Fi` },
    ]);
    expect(await sales()).toMatchObject([{ tender: 'room', total: 900 }]);
  });

  test('a second device is not charged again, whatever its form says', async () => {
    const { signIn, plans, amounts } = await roomHotel(foyer, ['free', 'fast', 'suite']);
    const early = await signIn();
    await signIn({ plan: plans.fast });
    await early.reply.submit('Confirm', { plan: plans.suite });
    expect([early.guest.online, (await signIn()).guest.online]).toEqual([true, true]);
    expect(amounts()).toEqual([900]);
  });

  test('a price that changed since it was shown is shown again, not charged', async () => {
    const { signIn, plans, amounts } = await roomHotel(foyer, ['fast']);
    const { reply: step } = await signIn();
    await foyer.api.ok('patch', `/plans/${plans.fast}`, { prices: { EUR: 1100 } });
    const again = await step.submit('Confirm');
    expect(again).toMatchObject({ status: 422, text: expect.stringContaining('€11.00') });
    expect(amounts()).toEqual([]);
    await again.submit('Confirm');
    expect(amounts()).toEqual([1100]);
  });

  test("the step's proof is good for one device, and not after check-out", async () => {
    const { hotel, signIn, pms, plans, amounts } = await roomHotel(foyer, ['fast']);
    const { reply: step } = await signIn();
    const proof = step.dom.querySelector('[name=proof]')!.getAttribute('value')!;
    expect((await hotel.guest().postLogin('room', { proof, plan: plans.fast })).status).toBe(422);
    pms.checkOut('214');
    pms.checkIn({ room: '214', name: 'Jones' });
    expect((await step.submit('Confirm')).status).toBe(422);
    expect(amounts()).toEqual([]);
  });

  test('a NO POST guest is offered no paid plan, and cannot ask for one', async () => {
    const { signIn, pms, plans, amounts } = await roomHotel(foyer, ['free', 'fast']);
    pms.checkIn({ room: '7', name: 'Smith', noPost: true });
    expect((await signIn({ room: '7', plan: plans.fast })).reply.status).toBe(422);
    const status = await (await signIn({ room: '7' })).reply.follow();
    expect(status.text).toContain('You are online');
    expect(status.text).not.toContain('Upgrade');
    expect(amounts()).toEqual([]);
  });

  test.each([
    [{ type: 'fcs' }, { pmsType: 'fcs' }, 900],
    [{ type: 'galaxy' }, { pmsType: 'galaxy' }, 900],
    [{ type: 'galaxy', galaxyFolio: 'guest-number' }, { pmsType: 'galaxy', galaxyFolio: 'guest-no' }, 900],
    [{ amountDecimals: 0 }, { release: '1.01' }, 9],
  ] as const)('a site set to %j posts in that form', async (settings, quirks, amount) => {
    const { signIn, pms, plans, amounts } = await roomHotel(foyer, ['fast'], { pms: settings, quirks });
    pms.addBillItem('214', { description: 'Room', amount: 100 });
    expect((await signIn({ plan: plans.fast })).guest.online).toBe(true);
    expect(amounts()).toEqual([amount]);
  });

  test('a site can require the departure date, which allows three guesses', async () => {
    const { signIn, plans, day, amounts } = await roomHotel(foyer, ['fast'], { pms: { extraProof: 'departure' } });
    const buy = async (departure: string) => (await signIn({ plan: plans.fast, departure })).reply.status;
    const departure = day(2);
    expect([await buy(''), await buy(day(1)), await buy(day(3)), await buy(day(4))]).toEqual([422, 422, 422, 422]);
    expect(await buy(departure)).toBe(429);
    expect(amounts()).toEqual([]);
    foyer.clock.advance(16 * MINUTE);
    expect(await buy(departure.split('-').reverse().join('.'))).toBe(303);
  });

  test("a site can require the room's own VLAN", async () => {
    const { hotel, signIn, plans, amounts } = await roomHotel(foyer, ['fast'], { pms: { extraProof: 'vlan' } });
    const [away, home] = [hotel.guest({ vlan: 1215 }), hotel.guest({ vlan: 1214 })];
    const gateway = foyer.get(Gateways).at(await foyer.get(Sites).byId(hotel.id));
    await gateway.vlans.update({ vlan: '1214', name: 'Room 214' });
    expect((await signIn({ plan: plans.fast }, away)).reply.alert).toContain('your own room');
    expect((await signIn({ plan: plans.fast }, home)).reply.status).toBe(303);
    expect(amounts()).toEqual([900]);
  });
});

describe('never twice, and never unnoticed', () => {
  test('taps that reach two nodes at once make one charge', async () => {
    const { hotel, plans, faults, amounts, sales } = await roomHotel(foyer, ['fast']);
    const second = new TestFoyer();
    second.environment = { ...foyer.environment, FOYER_PORT: '0' };
    second.clock.set(foyer.clock.now());
    // SQLite allows one node, so there both taps reach the same one.
    if (foyer.environment.FOYER_DATABASE_URL) await second.restart();
    const form = { method: 'room', room: '214', surname: 'Smith', plan: plans.fast };
    const [phone, laptop] = [hotel.guest(), hotel.guest()];
    faults.slow(30);
    const taps = [phone, laptop].flatMap(({ device }) =>
      [foyer.url, second.url || foyer.url].map((url) =>
        new Visitor(url).post(`/login/${hotel.slug}`, { ...form, sid: device.sid() }),
      ),
    );
    await Promise.all(taps);
    if (second.url) await second.app.close();
    expect([phone.online, laptop.online]).toEqual([true, true]);
    expect(amounts()).toEqual([900]);
    expect(await sales()).toHaveLength(1);
  });

  test('a lost reply is settled by the billing log', async () => {
    const { signIn, plans, faults, amounts, charges } = await roomHotel(foyer, ['fast']);
    faults.loseReply('pms_post');
    expect((await signIn({ plan: plans.fast })).guest.online).toBe(true);
    expect(await charges()).toMatchObject([{ state: 'posted', saleId: expect.any(String) }]);
    expect(amounts()).toEqual([900]);
  });

  test('while the log cannot be read the guest has access, and a job finds the charge later', async () => {
    const { signIn, plans, faults, amounts, charges, sales } = await roomHotel(foyer, ['fast']);
    faults.loseReply('pms_post');
    faults.refuse('pms_billing_log', 98);
    expect((await signIn({ plan: plans.fast })).guest.online).toBe(true);
    expect(await charges()).toMatchObject([{ state: 'unknown' }]);
    await foyer.settle(MINUTE);
    expect(await sales()).toMatchObject([{ total: 900 }]);
    expect(amounts()).toEqual([900]);
  });

  test('a lost request is never posted again by Foyer, and once by staff', async () => {
    const { hotel, signIn, plans, faults, amounts, sales } = await roomHotel(foyer, ['fast']);
    faults.loseRequest('pms_post');
    expect((await signIn({ plan: plans.fast })).guest.online).toBe(true);
    const [{ id }] = await foyer.api.items(`/room-charges?site=${hotel.slug}&unsettled=true`);
    expect((await foyer.api.post(`/room-charges/${id}/post`)).status).toBe(409);
    await signIn({ plan: plans.fast });
    await foyer.settle(5 * MINUTE);
    expect([amounts(), await sales()]).toEqual([[], []]);

    const replies = await Promise.all([1, 2].map(() => foyer.api.post(`/room-charges/${id}/post`)));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect(amounts()).toEqual([900]);
    expect(await sales()).toHaveLength(1);
  });

  test('on a gateway that logs no descriptions, staff can confirm a doubtful charge but not post it again', async () => {
    const { signIn, plans, faults, amounts, charges } = await roomHotel(foyer, ['fast'], {
      quirks: { descInBillingLog: false },
    });
    faults.loseReply('pms_post');
    await signIn({ plan: plans.fast });
    await foyer.settle(5 * MINUTE);
    const [{ id }] = await charges();
    expect((await foyer.api.post(`/room-charges/${id}/post`)).body.detail).toContain('without a reference');
    expect(await foyer.api.ok('post', `/room-charges/${id}/confirm`)).toMatchObject({ state: 'posted' });
    expect(amounts()).toEqual([900]);
  });

  test.each([
    ['before', 'unknown', []],
    ['after', 'posted', [900]],
  ])('a crash %s the posting leaves a charge that a job finds %s', async (moment, state, posted) => {
    const { hotel, signIn, plans, pms, smith, amounts, charges } = await roomHotel(foyer, ['fast']);
    const site = await foyer.get(Sites).byId(hotel.id);
    const party = await foyer.get(PmsLink).recognise(site, '214', 'Smith');
    const resident = await foyer.get(Arrivals).receive(site, party!);
    const intent = { plan: await foyer.get(Plans).named(plans.fast), planValue: 900, amount: 900 };
    const { reference } = await foyer
      .get(Database)
      .write((tx) => foyer.get(ChargeBook).intend(tx, owner, resident, intent));
    if (moment === 'after') pms.post(smith, { amount: 900, description: reference });

    await foyer.settle(MINUTE);
    expect(await charges()).toMatchObject([{ state }]);
    expect((await signIn({ plan: plans.fast })).guest.online).toBe(true);
    expect(amounts()).toEqual(posted);
  });

  test('a posting that the PMS refuses gives nothing and can be tried again', async () => {
    const { signIn, plans, faults, amounts, sales } = await roomHotel(foyer, ['fast']);
    faults.refuse('pms_post', 98);
    const { guest, reply } = await signIn({ plan: plans.fast });
    expect([reply.status, guest.online, await sales()]).toEqual([503, false, []]);
    expect((await reply.submit('Confirm')).status).toBe(303);
    expect(amounts()).toEqual([900]);
  });

  test('a guest whom the gateway refuses after paying keeps the plan', async () => {
    const { signIn, plans, faults, amounts } = await roomHotel(foyer, ['free', 'fast']);
    faults.refuse('auth_login', 157);
    const { guest, reply } = await signIn({ plan: plans.fast });
    expect(reply.status).toBe(503);
    expect((await signIn({}, guest)).reply.status).toBe(303);
    expect(guest.device.account?.planName).toBe('Premium');
    expect(amounts()).toEqual([900]);
  });
});

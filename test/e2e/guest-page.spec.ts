import { describe, expect, it } from 'vitest';
import { MEGABYTE } from '#libs/languages';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { roomHotel } from '../support/room-hotel.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
const metered = { gatewayPlan: 'Metered', dataMegabytes: 100 };

async function guestWith(terms = {}) {
  const hotel = await foyer.addHotel();
  const plan = await foyer.addPlan({ devices: 2, ...terms });
  const { code, id } = await makeVoucher(foyer, { plan });
  const guest = hotel.guest();
  const status = await (await guest.logIn('voucher', { code })).follow();
  const open = () => status.click('Manage');
  return { hotel, plan, code, id, guest, open, page: await open() };
}

describe("the guest's page", () => {
  it('shows what is left and the devices, and removes one after asking', async () => {
    const { hotel, code, guest, open } = await guestWith(metered);
    const laptop = hotel.guest();
    const laptopsPage = await (await (await laptop.logIn('voucher', { code })).follow()).click('Manage');
    const page = await open();
    expect(page.text).toMatch(/1 hour.*100 MB.*Devices: 2 of 2.*Device ending in.*This device/);

    const question = await page.submit('Remove');
    expect(laptop.online).toBe(true);
    expect((await (await question.submit('Remove the device')).follow()).text).toMatch(/removed.*1 of 2/);
    expect([guest.online, laptop.online]).toEqual([true, false]);
    expect((await question.submit('Remove the device')).status).toBe(303);

    expect((await laptopsPage.submit('Add the device', { mac: laptop.mac })).location).toContain('/confirm');
    expect(laptop.online).toBe(false);
  });

  it('asks a device that came back by its MAC alone for the credentials, and shows it nothing until then', async () => {
    const { hotel, code, guest } = await guestWith();
    const laptop = hotel.guest();
    await laptop.logIn('voucher', { code });
    guest.device.leave();
    const status = await (await guest.arrive()).follow();
    const form = await (await status.click('Manage')).follow();
    hotel.gateway.expireSids();
    for (const secret of [code, laptop.mac.slice(-5)]) expect(status.text + form.text).not.toContain(secret);

    const { code: unused } = await makeVoucher(foyer);
    expect((await form.submit('Connect', { code: 'WRONG' })).alert).toContain('do not know that code');
    expect((await form.submit('Connect', { code: unused })).alert).toContain('no Wi-Fi access running');
    const page = await (await form.submit('Connect', { code })).follow();
    expect(page.text).toContain('Devices: 2 of 2');
  });

  it("opens to a room and surname without a second charge, and links to the stay's services", async () => {
    const { signIn, plans, amounts } = await roomHotel(foyer, ['fast', 'suite']);
    const { guest } = await signIn({ plan: plans.fast });
    const form = await (await (await (await guest.arrive()).follow()).click('Manage')).follow();
    const page = await (await form.submit('my room', { room: '214', surname: 'smith' })).follow();
    expect(page.text).toMatch(/Devices: 1 of 3.*Upgrade/);
    expect(page.text).not.toContain('Top up');
    expect(amounts()).toEqual([900]);
  });

  it('throttles wrong credentials as the form does', async () => {
    const { guest, code } = await guestWith();
    const form = await (await (await (await guest.arrive()).follow()).click('Manage')).follow();
    for (let tries = 0; tries < 10; tries++) await form.submit('Connect', { code: 'WRONG' });
    expect((await form.submit('Connect', { code })).status).toBe(429);
  });

  it('is closed to an altered ticket, at another site, and once the pass has ended', async () => {
    const { guest, hotel, page, open } = await guestWith();
    const other = await foyer.addHotel();
    expect((await guest.get(`${page.url}x`)).alert).toContain('no longer valid');
    expect((await guest.get(page.url.replace(hotel.slug, other.slug))).alert).toContain('no longer valid');
    await foyer.settle(2 * HOUR);
    expect((await (await open()).follow()).text).toContain('has ended');
  });

  it("keeps a conference's attendees from each other's devices", async () => {
    const hotel = await foyer.addHotel();
    const redeemBy = new Date(foyer.clock.now() + DAY).toISOString();
    const { code } = await makeVoucher(foyer, { word: 'SAMPLESUMMIT', devices: 9, redeemBy, sites: [hotel.slug] });
    const [guest, tv] = [hotel.guest(), hotel.guest()];
    const page = await (await (await guest.logIn('voucher', { code })).follow()).click('Manage');
    expect(page.text).not.toMatch(/Device|Top up/);
    const ticket = new URL(page.url).searchParams.get('ticket')!;
    expect((await guest.post(`/login/${hotel.slug}/manage/add`, { ticket, mac: tv.mac })).status).toBe(422);
    expect(tv.online).toBe(false);
  });
});

describe('adding a TV', () => {
  it('takes its MAC in any notation, and again after a reboot', async () => {
    const { hotel, page } = await guestWith();
    const tv = hotel.guest({ mac: '02:1A:2B:3C:4D:5E' });
    for (const mac of ['02-1a-2b-3c-4d-5e', ' 021a.2b3c.4d5e ', '021A2B3C4D5E', '2:1a:2b:3c:4d:5e']) {
      await hotel.gateway.faults.reboot();
      tv.device.sid();
      const reply = await (await page.submit('Add the device', { mac })).follow();
      expect(reply.text).toMatch(/The device is online.*2 of 2/);
      expect(tv.online).toBe(true);
    }
  });

  it("refuses what is no MAC, unseen, online, under another's pass, or one too many", async () => {
    const { hotel, page } = await guestWith();
    const add = async (mac: string) => (await page.submit('Add the device', { mac })).alert;
    const neighbour = hotel.guest();
    const status = await (await neighbour.logIn('voucher', { code: (await makeVoucher(foyer)).code })).follow();

    expect(await add('the TV')).toContain('not a MAC');
    expect(await add('02:00:00:00:00:99')).toContain('cannot see that device');
    expect(await add(neighbour.mac)).toContain('online already');
    await status.submit('Log out');
    expect(await add(neighbour.mac)).toContain('access of its own');
    expect(await add(hotel.guest().mac)).toBeUndefined();
    expect(await add(hotel.guest().mac)).toContain('remove one first');
  });

  it('is throttled', async () => {
    const { page } = await guestWith();
    const statuses = [];
    for (let n = 10; n <= 20; n++) statuses.push((await page.submit('Add the', { mac: `0200000000${n}` })).status);
    expect(statuses).toEqual([...Array(10).fill(422), 429]);
  });
});

describe('a top-up', () => {
  it('adds time and data once, keeps the devices, and is taken back by a revocation', async () => {
    const { hotel, guest, page, open } = await guestWith(metered);
    const plan = await foyer.addPlan({ ...metered, durationMinutes: 120, devices: 5 });
    const { code, id } = await makeVoucher(foyer, { plan });
    const taps = await Promise.all([1, 2].map(() => page.submit('Top up', { code: code.toLowerCase() })));
    expect(taps.map(({ status }) => status)).toEqual([303, 303]);
    await foyer.settle();
    expect((await open()).text).toMatch(/3 hours.*200 MB.*1 of 2/);
    expect(guest.device.bytesLeft).toBe(200 * MEGABYTE);
    expect((await hotel.guest().logIn('voucher', { code })).alert).toContain('used as a top-up');

    await foyer.settle(90 * MINUTE);
    expect(guest.online).toBe(true);
    await foyer.api.ok('post', `/vouchers/${id}/revoke`, { reason: 'Refunded' });
    await foyer.settle(MINUTE);
    expect(guest.online).toBe(false);
  });

  it('brings a device whose data ran out straight back, from the form', async () => {
    const { guest, plan, code } = await guestWith(metered);
    guest.device.use(100 * MEGABYTE);
    await foyer.settle(MINUTE);
    const form = await (await guest.arrive()).click('Manage');
    const page = await (await form.submit('Connect', { code })).follow();
    expect(guest.online).toBe(false);
    await page.submit('Top up', { code: (await makeVoucher(foyer, { plan })).code });
    expect([guest.online, guest.device.bytesLeft]).toEqual([true, 100 * MEGABYTE]);
  });

  it('leaves a voucher of another speed unused, and refuses a used one', async () => {
    const { hotel, page, code: own } = await guestWith();
    const { code } = await makeVoucher(foyer, { plan: await foyer.addPlan({ gatewayPlan: 'Premium' }) });
    expect((await page.submit('Top up', { code })).alert).toContain('different speed');
    expect((await hotel.guest().logIn('voucher', { code })).status).toBe(303);
    expect((await page.submit('Top up', { code: own })).alert).toContain('already been used');
  });

  it('is throttled', async () => {
    const { page, plan } = await guestWith();
    for (let tries = 0; tries < 10; tries++) await page.submit('Top up', { code: 'WRONG' });
    expect((await page.submit('Top up', { code: (await makeVoucher(foyer, { plan })).code })).status).toBe(429);
  });
});

describe('a public IP address', () => {
  it("is given where the gateway's plan allows one, and only there", async () => {
    const [premium, basic] = [await guestWith({ gatewayPlan: 'Premium' }), await guestWith()];
    await foyer.settle(5 * MINUTE);
    const page = await premium.open();
    premium.hotel.gateway.faults.refuse('publicip_get', 98);
    expect((await page.submit('Get a public')).alert).toContain('could not give');
    expect((await (await page.submit('Get a public')).follow()).text).toContain('now has a public IP');
    expect(premium.guest.device.publicIp).toBe(true);
    expect((await basic.open()).text).not.toContain('Public IP');
  });
});

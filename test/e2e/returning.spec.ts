import { describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import type { Hotel } from '../support/hotel.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();

async function onlineAt(hotel: Hotel, fields = {}) {
  const { code } = await makeVoucher(foyer, fields);
  const guest = hotel.guest();
  const status = await (await guest.logIn('voucher', { code })).follow();
  return { guest, code, status };
}

let members = 0;
async function memberAt(hotel: Hotel) {
  const credentials = { username: `sample-${++members}`, password: 'a sample password' };
  await foyer.api.ok('post', '/members', { ...credentials, plan: await foyer.addPlan() });
  const guest = hotel.guest();
  const status = await (await guest.logIn('member', credentials)).follow();
  return { guest, credentials, status };
}

describe('a device with a live pass', () => {
  it('goes online without a form after leaving, and its clock has kept running', async () => {
    const { guest } = await onlineAt(await foyer.addHotel());
    guest.device.leave();
    await foyer.settle(20 * MINUTE);
    expect((await (await guest.arrive()).follow()).text).toContain('40 minutes');
    expect(guest.online).toBe(true);
  });

  it('goes online after a reboot of the gateway, even one that lost its accounts', async () => {
    const hotel = await foyer.addHotel();
    const { guest } = await onlineAt(hotel);
    for (const losesAccounts of [false, true]) {
      await hotel.gateway.faults.reboot();
      if (losesAccounts) hotel.gateway.dropAccounts();
      expect(guest.online).toBe(false);
      expect((await guest.arrive()).status).toBe(303);
      expect(guest.online).toBe(true);
    }
  });

  it('roams to where its pass is good, as one device, and nowhere else', async () => {
    const [paris, lyon, nice] = [await foyer.addHotel(), await foyer.addHotel(), await foyer.addHotel()];
    const { guest, code } = await onlineAt(paris, { sites: [paris.slug, lyon.slug] });
    const [inLyon, inNice] = [lyon.guest({ mac: guest.mac }), nice.guest({ mac: guest.mac })];
    expect([(await inLyon.arrive()).status, (await inNice.arrive()).status]).toEqual([303, 200]);
    expect([inLyon.online, inNice.online]).toEqual([true, false]);
    expect((await lyon.guest().logIn('voucher', { code })).alert).toContain('already in use');
  });

  it('meets the form at every site after Log out, until it signs in again', async () => {
    const [paris, lyon] = [await foyer.addHotel(), await foyer.addHotel()];
    const { guest, code, status } = await onlineAt(paris);
    await status.submit('Log out');
    const inLyon = lyon.guest({ mac: guest.mac });
    expect([(await guest.arrive()).status, (await inLyon.arrive()).status]).toEqual([200, 200]);
    await inLyon.logIn('voucher', { code });
    expect((await guest.arrive()).status).toBe(303);
  });

  it('meets the form once the pass has ended', async () => {
    const { guest } = await onlineAt(await foyer.addHotel());
    await foyer.settle(HOUR + MINUTE);
    expect([(await guest.arrive()).status, guest.online]).toEqual([200, false]);
  });

  it('meets the form at a site that has switched this off', async () => {
    const { guest, code } = await onlineAt(await foyer.addHotel({ knownDevices: { readmit: 'off' } }));
    guest.device.leave();
    expect((await guest.arrive()).status).toBe(200);
    expect((await guest.logIn('voucher', { code })).status).toBe(303);
  });

  it("comes back by the gateway's own re-login, where its plan allows one", async () => {
    const hotel = await foyer.addHotel({ knownDevices: { readmit: 'gateway' } });
    const allowed = await onlineAt(hotel, { plan: await foyer.addPlan({ gatewayPlan: 'Premium' }) });
    const barred = await onlineAt(hotel);
    for (const { guest } of [allowed, barred]) guest.device.leave();

    expect((await allowed.guest.arrive()).status).toBe(303);
    expect(hotel.gateway.calls.findLast(({ op }) => op === 'auth_login')).toMatchObject({ args: { mode: 'relogin' } });
    expect((await barred.guest.arrive()).alert).toContain('sign in again');
    expect((await barred.guest.logIn('voucher', { code: barred.code })).status).toBe(303);
  });
});

describe("a member's device", () => {
  it('starts the next pass at any hotel for the set number of days, and no longer', async () => {
    const [paris, lyon] = [await foyer.addHotel({ knownDevices: { memberDays: 2 } }), await foyer.addHotel()];
    const { guest } = await memberAt(paris);
    const inLyon = lyon.guest({ mac: guest.mac });
    await foyer.settle(DAY);
    expect([(await inLyon.arrive()).status, inLyon.online]).toEqual([303, true]);
    await foyer.settle(DAY + MINUTE);
    expect([(await inLyon.arrive()).status, inLyon.online]).toEqual([200, false]);
  });

  it('is forgotten at Log out, and unknown where the site remembers none', async () => {
    const [hotel, forgetful] = [await foyer.addHotel(), await foyer.addHotel({ knownDevices: { memberDays: 0 } })];
    const [leaver, stayer] = [await memberAt(hotel), await memberAt(hotel)];
    await leaver.status.submit('Log out');
    await foyer.settle(2 * HOUR);
    expect((await leaver.guest.arrive()).status).toBe(200);
    expect((await forgetful.guest({ mac: stayer.guest.mac }).arrive()).status).toBe(200);
    expect((await stayer.guest.arrive()).status).toBe(303);
  });

  it('is offered a swap only after the password, and is remembered after one', async () => {
    const hotel = await foyer.addHotel();
    const { guest: phone, credentials } = await memberAt(hotel);
    await foyer.settle(2 * HOUR);
    const laptop = hotel.guest();
    await laptop.logIn('member', credentials);
    const byMac = await phone.arrive();
    expect(byMac.alert).toContain('already in use');
    expect(byMac.text).not.toContain('Swap');

    const tablet = hotel.guest();
    await (await tablet.logIn('member', credentials)).submit('Swap and connect');
    await foyer.settle(2 * HOUR);
    expect([(await laptop.arrive()).status, (await tablet.arrive()).status]).toEqual([200, 303]);
  });
});

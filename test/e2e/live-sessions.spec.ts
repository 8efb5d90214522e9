import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { roomHotel } from '../support/room-hotel.js';
import { signIn } from '../support/staff.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();

async function roamer() {
  const [paris, lyon] = [await foyer.addHotel(), await foyer.addHotel()];
  const { code } = await makeVoucher(foyer);
  const inParis = paris.guest();
  const inLyon = lyon.guest({ mac: inParis.mac });
  await inParis.logIn('voucher', { code });
  await inLyon.arrive();
  return { paris, lyon, inParis, inLyon, code, mac: inParis.mac };
}

describe('a live session', () => {
  it('is extended and disconnected from its pages', async () => {
    const { paris, inParis, mac } = await roamer();
    const desk = await signIn(foyer, 'desk', [paris]);
    const page = await (await desk.get('/admin/sessions')).click(mac);
    expect(page.text).not.toContain('Block');
    expect((await (await page.submit('Extend', { minutes: '60' })).follow()).text).toContain('The time is added');
    await foyer.settle();
    await foyer.settle(90 * MINUTE);
    expect(inParis.online).toBe(true);

    const list = await (await (await desk.get('/admin/sessions')).submit('Disconnect')).follow();
    expect(list.text).toContain('Nobody is online');
    expect([inParis.online, (await inParis.arrive()).status]).toEqual([false, 200]);
  });

  it('of a room stays extended past check-out time while the PMS lists the guest', async () => {
    const { hotel, signIn } = await roomHotel(foyer, ['free']);
    const { guest } = await signIn();
    const [session] = await foyer.api.items(`/sessions?site=${hotel.slug}`);
    await foyer.api.ok('post', `/passes/${session.passId}/extend`, { minutes: 180 });
    await foyer.settle();
    await foyer.settle(Date.parse(session.endsAt) - foyer.clock.now() + 2 * HOUR);
    expect([guest.online, (await signIn()).guest.online]).toEqual([true, true]);
    const ends = (await foyer.api.items(`/sessions?site=${hotel.slug}`)).map(({ endsAt }) => Date.parse(endsAt));
    expect(ends).toEqual(Array(2).fill(Date.parse(session.endsAt) + 3 * HOUR));
  });

  it('is extended or freed only by staff who help guests where it has been', async () => {
    const hotel = await foyer.addHotel();
    const credentials = { username: 'sample', password: 'a sample password' };
    const endsAt = new Date(foyer.clock.now() + 3 * HOUR).toISOString();
    await foyer.api.ok('post', '/members', { ...credentials, plan: await foyer.addPlan(), endsAt });
    const guest = hotel.guest();
    await guest.logIn('member', credentials);
    const [session] = await foyer.api.items(`/sessions?site=${hotel.slug}`);
    const [extend, free] = [`/passes/${session.passId}/extend`, `/passes/${session.passId}/free-device`];

    for (const api of [await foyer.apiAs('auditor'), await foyer.apiAs('manager', [await foyer.addHotel()])]) {
      expect((await api.post(extend, { minutes: 30 })).status).toBe(403);
      expect((await api.post(free, { mac: guest.mac })).status).toBe(403);
    }
    const desk = await foyer.apiAs('desk', [hotel]);
    const extended = await desk.ok('post', extend, { minutes: 30 });
    expect(Date.parse(extended.endsAt) - Date.parse(session.endsAt)).toBe(30 * MINUTE);
    expect((await desk.post(extend, { minutes: 600 })).body.detail).toContain('outlast the membership');
    await desk.ok('post', free, { mac: guest.mac.toLowerCase() });
    expect(guest.online).toBe(false);
  });
});

describe('a block', () => {
  it('at a site takes the device offline there at once, and lasts until it is lifted', async () => {
    const { paris, inParis, inLyon, code, mac } = await roamer();
    const manager = await signIn(foyer, 'manager', [paris]);
    const page = await (await manager.get('/admin/sessions')).click(mac);
    const blocks = await (await page.submit('Block the device', { reason: '<b>Spam</b>' })).follow();
    expect(blocks.text).toContain('<b>Spam</b>');
    expect([inParis.online, inLyon.online]).toEqual([false, true]);
    expect((await inParis.logIn('voucher', { code })).alert).toContain('cannot use the Wi-Fi here');

    await blocks.submit('Unblock');
    await foyer.settle(MINUTE);
    expect((await inParis.postLogin('voucher', { code })).status).toBe(303);
    const actions = (await foyer.api.items(`/audit?site=${paris.slug}`)).map(({ action }) => action);
    expect(actions).toEqual(expect.arrayContaining(['device.blocked', 'device.unblocked']));
  });

  it('across the chain takes the whole chain to make or lift, and is made once', async () => {
    const { paris, lyon, inParis, inLyon, mac } = await roamer();
    const body = { mac: mac.replaceAll(':', '-'), site: null, reason: 'Abuse' };
    const manager = await foyer.apiAs('manager', [paris]);
    expect((await manager.post('/device-blocks', body)).status).toBe(403);
    expect((await manager.post('/device-blocks', { ...body, site: lyon.slug })).status).toBe(403);

    const { id } = await foyer.api.ok('post', '/device-blocks', body);
    expect([inParis.online, inLyon.online]).toEqual([false, false]);
    await foyer.api.ok('post', '/device-blocks', body);
    await foyer.api.ok('post', '/device-blocks', { ...body, site: lyon.slug });
    expect(await manager.items(`/device-blocks?mac=${mac}`)).toMatchObject([{ id, mac, site: null }]);
    expect((await manager.delete(`/device-blocks/${id}`)).status).toBe(403);
    expect((await foyer.api.delete(`/device-blocks/${id}`)).status).toBe(204);
  });

  it('catches a device whose login is under way', async () => {
    const hotel = await foyer.addHotel();
    const guest = hotel.guest();
    const held = hotel.gateway.faults.hold('auth_login');
    const login = guest.logIn('voucher', { code: (await makeVoucher(foyer)).code });
    await held.reached;
    await foyer.api.ok('post', '/device-blocks', { mac: guest.mac, site: hotel.slug, reason: 'Abuse' });
    held.release();
    expect((await login).status).toBe(422);
    await foyer.settle();
    expect(guest.online).toBe(false);
  });

  it('says what is wrong with a MAC, and keeps what was typed', async () => {
    const page = await (await signIn(foyer)).get('/admin/blocks');
    const refused = await page.submit('Block the device', { mac: 'the TV', reason: 'Abuse' });
    expect([refused.status, refused.alert]).toEqual([422, expect.stringContaining('must be a MAC address')]);
    expect(refused.dom.querySelector('[name=reason]')?.getAttribute('value')).toBe('Abuse');
  });
});

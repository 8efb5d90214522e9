import { describe, expect, test } from 'vitest';
import { DAY } from '#libs/runtime';
import { StaffLinks } from '#libs/staff';
import { apiClient } from '../support/api-client.js';
import { useFoyer } from '../support/foyer.js';
import { useInbox } from '../support/smtp.js';
import { addStaff, newBrowser, signIn, typePassword } from '../support/staff.js';

const password = 'three unrelated words';

describe('staff', () => {
  const inbox = useInbox();
  const foyer = useFoyer(inbox.start);
  const takeUp = async (url: string) => (await newBrowser(foyer).get(url)).submit('Set the password', { password });

  test('an invitation is shown and mailed, works once, and gives the role and site that were chosen', async () => {
    const [hotel, other] = [await foyer.addHotel(), await foyer.addHotel()];
    const form = await (await signIn(foyer, 'manager', [hotel])).get('/admin/staff/new');
    expect(form.html).not.toContain(other.slug);
    const made = await form.submit('Make the invitation', { name: '<b>Zoë</b> 🛎', email: ' Zoe@Example.com ' });
    const url = made.dom.querySelector('.secret code')!.text;
    await foyer.settle();
    expect(inbox.last('zoe@example.com').link).toBe(url);

    expect((await (await takeUp(url)).follow()).text).toContain('<b>Zoë</b> 🛎');
    expect((await newBrowser(foyer).get(url)).status).toBe(410);
    expect((await typePassword(foyer, 'ZOE@example.com', password)).status).toBe(303);
    expect(await foyer.api.items('/staff?search=zoe')).toMatchObject([
      { role: 'desk', sites: [hotel.slug], status: 'active' },
    ]);
    expect(JSON.stringify([foyer.logged, await foyer.api.items('/audit')])).not.toContain(url.split('/').at(-1));
  });

  test('a reset link replaces the password and the link before it, and ends every session', async () => {
    const desk = await signIn(foyer, 'desk');
    const first = await foyer.api.ok('post', `/staff/${desk.person.id}/link`);
    const second = await foyer.api.ok('post', `/staff/${desk.person.id}/link`);
    expect((await newBrowser(foyer).get(first.url)).status).toBe(410);
    const short = await (await newBrowser(foyer).get(second.url)).submit('Set the password', { password: 'short' });
    expect(short.alert).toContain('at least 12');
    await takeUp(second.url);
    expect((await desk.get('/admin')).location).toBe('/admin/login');
    expect((await typePassword(foyer, desk.person.email)).status).toBe(422);
  });

  test('a link dies with age, when its person is promoted, and when its maker is disabled', async () => {
    const manager = await signIn(foyer, 'manager');
    const linkFor = async ({ id }: { id: string }) =>
      (await manager.act(`/admin/staff/${id}/link`)).dom.querySelector('.secret code')!.text;
    const statusOf = async (url: string) => (await newBrowser(foyer).get(url)).status;
    const [promoted, other] = [await addStaff(foyer, 'desk'), await addStaff(foyer, 'desk')];
    const [first, second] = [await linkFor(promoted), await linkFor(other)];

    await foyer.api.ok('patch', `/staff/${promoted.id}`, { role: 'owner' });
    expect([await statusOf(first), await statusOf(second)]).toEqual([410, 200]);
    await foyer.api.ok('post', `/staff/${manager.person.id}/disable`);
    expect(await statusOf(second)).toBe(410);
    const { url } = await foyer.api.ok('post', `/staff/${other.id}/link`);
    foyer.clock.advance(DAY);
    expect(await statusOf(url)).toBe(410);
  });

  test('a change of role holds at once, and a disabled person stays signed out even when enabled again', async () => {
    const manager = await signIn(foyer, 'manager');
    const path = `/staff/${manager.person.id}`;
    await foyer.api.ok('patch', path, { role: 'desk' });
    expect((await manager.get('/admin/staff')).status).toBe(403);
    await foyer.api.ok('post', `${path}/disable`);
    expect((await typePassword(foyer, manager.person.email)).status).toBe(422);
    await foyer.api.ok('post', `${path}/enable`);
    expect((await manager.get('/admin')).location).toBe('/admin/login');
  });

  test('nobody grants, or changes someone who holds, more than they hold themselves', async () => {
    const [own, other] = [await foyer.addHotel(), await foyer.addHotel()];
    const manager = await foyer.apiAs('manager', [own]);
    const [desk, shared] = [await addStaff(foyer, 'desk', [own]), await addStaff(foyer, 'desk', [own, other])];
    for (const grant of [
      { role: 'owner', sites: [own.slug] },
      { role: 'desk', sites: null },
      { role: 'desk', sites: [own.slug, other.slug] },
    ]) {
      await manager.post('/staff', { email: 'new@example.com', ...grant }).expect(403);
      await manager.post('/api-keys', { name: 'More', ...grant }).expect(403);
      await manager.patch(`/staff/${desk.id}`, grant).expect(403);
    }
    await manager.patch(`/staff/${shared.id}`, { sites: [own.slug] }).expect(403);
    await manager.post(`/staff/${shared.id}/link`).expect(403);
    await (await foyer.apiAs('manager')).post(`/staff/${(await addStaff(foyer, 'owner')).id}/link`).expect(403);
    await manager.patch(`/staff/${desk.id}`, { role: 'manager' }).expect(200);
    expect((await manager.items('/staff')).map(({ id }) => id)).toEqual([desk.id]);
  });

  test('an address that is taken shows the form again with what was typed', async () => {
    const owner = await signIn(foyer);
    const typed = { name: 'Twin', email: owner.person.email, role: 'auditor', sites: '*' };
    const again = await (await owner.get('/admin/staff/new')).submit('Make the invitation', typed);
    expect([again.status, again.alert]).toEqual([422, expect.stringContaining('already a member of staff')]);
    const ticked = again.dom.querySelectorAll('input[checked]').map((box) => box.getAttribute('value'));
    expect(ticked).toEqual(['auditor', '*']);
  });

  test('the list comes in pages without a gap or a repeat', async () => {
    const whole = await foyer.api.items('/staff');
    const first = await foyer.api.ok('get', '/staff?limit=2');
    const rest = await foyer.api.ok('get', `/staff?cursor=${encodeURIComponent(first.next)}`);
    expect([...first.items, ...rest.items]).toEqual(whole);
  });

  test('a key is shown once, has its role, and stops when it is revoked', async () => {
    const owner = await signIn(foyer);
    const made = await (await owner.get('/admin/api-keys/new')).submit('Make the key', { name: 'BI', sites: '*' });
    const key = apiClient(foyer.url, made.dom.querySelector('.secret code')!.text);
    await key.get('/staff').expect(200);
    await key.get('/api-keys').expect(403);
    const list = await owner.get('/admin/api-keys');
    expect(list.html).not.toContain(key.key);
    await list.submit('[aria-label="Revoke BI?"] button');
    await key.get('/staff').expect(401);
  });
});

describe('owners', () => {
  const foyer = useFoyer();

  test('the links of a first start make one owner between them, and no more are printed', async () => {
    const links = foyer.get(StaffLinks);
    const printed = [await links.forFirstOwner(), await links.forFirstOwner()];
    expect((await newBrowser(foyer).get('/admin/first-start/guessed')).status).toBe(410);
    const forms = await Promise.all(printed.map((link) => newBrowser(foyer).get(link!.url)));
    const replies = await Promise.all(
      forms.map((form, index) => form.submit('Make the owner', { name: 'A', email: `${index}@example.com`, password })),
    );
    expect(replies.map(({ status }) => status).sort()).toEqual([303, 410]);
    expect(await links.forFirstOwner()).toBeUndefined();
  });

  test('the last owner cannot be removed: not for one who is only invited, nor by two requests at once', async () => {
    const [first] = await foyer.api.items('/staff?role=owner');
    await foyer.api.ok('post', '/staff', { email: 'invited@example.com', role: 'owner' });
    await foyer.api.post(`/staff/${first.id}/disable`).expect(409);
    await foyer.api.patch(`/staff/${first.id}`, { role: 'manager' }).expect(409);

    const second = await addStaff(foyer, 'owner');
    const replies = await Promise.all([first, second].map(({ id }) => foyer.api.post(`/staff/${id}/disable`)));
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 409]);
  });
});

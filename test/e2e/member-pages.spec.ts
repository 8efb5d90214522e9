import { expect, test } from 'vitest';
import { useFoyer } from '../support/foyer.js';
import { signIn } from '../support/staff.js';

const foyer = useFoyer();

test('a manager adds a member, finds them, edits them and disables them', async () => {
  const plan = await foyer.addPlan();
  const manager = await signIn(foyer, 'manager');
  const fields = { username: 'a/b <i>"🏨"', password: 'x', plan, lastDay: '2099-01-31' };
  const add = async () => (await (await manager.get('/admin/members/new')).submit('Add member', fields)).follow();
  await add();
  expect((await add()).alert).toContain('already has this user name');

  const page = await (await manager.get('/admin/members?search=a/b')).click(fields.username);
  const saved = await (await page.submit('Save member', { name: 'Sample Guest' })).follow();
  await saved.submit('Disable member');
  expect(await foyer.api.items('/members')).toMatchObject([
    { username: fields.username, name: 'Sample Guest', status: 'disabled', endsAt: '2099-02-01T00:00:00.000Z' },
  ]);
  expect((await manager.get('/admin/members/export')).html).toContain('Sample Guest');
});

test('the desk sees and frees the devices at its own site only, and resets a password', async () => {
  const [here, there] = [await foyer.addHotel(), await foyer.addHotel()];
  const login = { username: 'roamer', password: 'first' };
  const { id } = await foyer.api.ok('post', '/members', { ...login, plan: await foyer.addPlan({ devices: 2 }) });
  const [phone, laptop] = [here.guest(), there.guest()];
  for (const guest of [phone, laptop]) await guest.logIn('member', login);

  const desk = await signIn(foyer, 'desk', [here]);
  const page = await desk.get(`/admin/members/${id}`);
  expect([page.text.includes(phone.mac), page.text.includes(laptop.mac)]).toEqual([true, false]);
  expect((await desk.act(`/admin/members/${id}/free-device`, { mac: laptop.mac })).status).toBe(404);
  await page.submit('Free');
  await foyer.settle();
  expect([phone.online, laptop.online]).toEqual([false, true]);
  expect(await foyer.api.items(`/members/${id}/devices`)).toMatchObject([{ mac: laptop.mac, online: true }]);

  await page.submit('Set password', { password: 'second' });
  expect((await phone.logIn('member', { ...login, password: 'second' })).status).toBe(303);
});

test('without a mail server guests see no sign-up, and staff are told why', async () => {
  const [hotel, plan] = [await foyer.addHotel(), await foyer.addPlan()];
  const page = await (await signIn(foyer, 'manager', [hotel])).get(`/admin/sites/${hotel.slug}/sign-up`);
  expect(page.text).toContain('FOYER_SMTP_URL');
  await page.submit('Save', { allowed: 'yes', plan });
  expect(await foyer.api.ok('get', `/sites/${hotel.slug}/sign-up`)).toMatchObject({
    allowed: true,
    plan,
    graceMinutes: 10,
  });

  const guest = hotel.guest();
  expect((await guest.arrive()).text).not.toMatch(/Become a member|Forgot/);
  expect((await guest.get(`/login/${hotel.slug}/member/sign-up?sid=${guest.device.sid()}`)).status).toBe(404);
});

import { TOTP } from 'otpauth';
import { beforeEach, expect, test } from 'vitest';
import { HOUR, MINUTE, SECOND } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { addStaff, newBrowser, signIn, STAFF_PASSWORD, typePassword, type StaffVisitor } from '../support/staff.js';

const foyer = useFoyer();
// All tries come from one address, whose strikes this lets lapse.
beforeEach(() => foyer.clock.advance(HOUR));

async function setUpTwoSteps(staff: StaffVisitor) {
  const form = await staff.get('/admin/account/two-steps');
  const app = new TOTP({ secret: form.dom.querySelector('.copy code')!.text.replaceAll(' ', '') });
  const code = () => app.generate({ timestamp: foyer.clock.now() });
  const again = await form.submit('Turn on', { code: 'abcdef', password: STAFF_PASSWORD });
  expect(again.status).toBe(422);
  const done = await again.submit('Turn on', { code: code(), password: STAFF_PASSWORD });
  foyer.clock.advance(MINUTE);
  return { code, recoveryCodes: done.dom.querySelectorAll('.recovery-codes code').map(({ text }) => text) };
}

async function typeCode({ person }: StaffVisitor, code: string) {
  return (await (await typePassword(foyer, person.email)).follow()).submit('Continue', { code });
}

test('signing in leads to the page that was asked for, under a new cookie, and signing out ends that cookie', async () => {
  const [{ email }, browser] = [await addStaff(foyer, 'manager'), newBrowser(foyer)];
  const form = await (await browser.get('/admin/staff?role=desk')).follow();
  const before = browser.cookies.get('foyer_session');
  const reply = await form.submit('Sign in', { email, password: STAFF_PASSWORD });
  const token = browser.cookies.get('foyer_session')!;
  expect(reply.location).toBe('/admin/staff?role=desk');
  expect(token).not.toBe(before);
  expect(reply.headers.getSetCookie()[0]).toContain('Path=/admin; HttpOnly; SameSite=Lax');

  await (await reply.follow()).submit('Sign out');
  browser.cookies.set('foyer_session', token);
  expect((await browser.get('/admin')).location).toBe('/admin/login');
});

test.each(['https://elsewhere.example/admin', '//elsewhere.example/admin', '/\\elsewhere.example', '/admin/../x'])(
  'signing in does not lead on to %s',
  async (next) => {
    const { email } = await addStaff(foyer, 'desk');
    const form = await newBrowser(foyer).get('/admin/login');
    expect((await form.submit('Sign in', { email, password: STAFF_PASSWORD, next })).location).toBe('/admin');
  },
);

test('an unknown address and a wrong password get the same answer, and neither is echoed or recorded', async () => {
  const wrong = await typePassword(foyer, (await addStaff(foyer, 'desk')).email, 'my-wrong-password');
  const unknown = await typePassword(foyer, 'my-password-in-the-wrong-field');
  expect([unknown.status, unknown.alert]).toEqual([422, wrong.alert]);
  expect(wrong.html).not.toContain('my-wrong-password');
  const failures = await foyer.api.items('/audit?action=staff.sign-in-failed');
  expect(failures.map(({ reason }) => reason)).toEqual(['unknown-person', 'wrong-password']);
  expect(JSON.stringify(failures)).not.toContain('my-');
});

test('guesses at an account are held to five, even all at once, and its own browser is spared the wait', async () => {
  const [{ email }, own] = [await addStaff(foyer, 'desk'), newBrowser(foyer)];
  await typePassword(foyer, email, STAFF_PASSWORD, own);
  const guesses = await Promise.all(Array.from({ length: 9 }, () => typePassword(foyer, email, 'guess')));
  expect(guesses.map(({ status }) => status).sort()).toEqual([422, 422, 422, 422, 422, 429, 429, 429, 429]);
  expect((await typePassword(foyer, email)).alert).toMatch(/Wait \d+ seconds?/);
  expect((await typePassword(foyer, email, STAFF_PASSWORD, own)).status).toBe(303);
  foyer.clock.advance(30 * SECOND);
  expect((await typePassword(foyer, email)).status).toBe(303);
});

test('an address that tries many accounts must wait', async () => {
  for (let guess = 0; guess < 30; guess++) await typePassword(foyer, `${guess}@example.com`);
  expect((await typePassword(foyer, 'one-more@example.com')).status).toBe(429);
});

test('a session ends after four idle hours, and after sixteen however busy', async () => {
  const [idle, busy] = [await signIn(foyer), await signIn(foyer)];
  const statuses = [];
  for (let hours = 3; hours <= 18; hours += 3) {
    foyer.clock.advance(3 * HOUR);
    statuses.push((await busy.get('/admin/account')).status);
    if (hours === 6) expect((await idle.get('/admin/account')).status).toBe(303);
  }
  expect(statuses).toEqual([200, 200, 200, 200, 200, 303]);
});

test('changing a password takes the old one, and ends the other sessions alone', async () => {
  const [desk, elsewhere] = [await signIn(foyer, 'desk'), newBrowser(foyer)];
  await typePassword(foyer, desk.person.email, STAFF_PASSWORD, elsewhere);
  const change = (password: string) =>
    desk.act('/admin/account/password', { password, newPassword: 'ñew pass 密码 word' });
  expect([(await change('guess')).status, (await change(STAFF_PASSWORD)).status]).toEqual([422, 303]);
  expect([(await desk.get('/admin/account')).status, (await elsewhere.get('/admin/account')).status]).toEqual([
    200, 303,
  ]);
  expect((await typePassword(foyer, desk.person.email, 'ñew pass 密码 word')).status).toBe(303);
});

test('with two steps, the password alone opens nothing and each code works once', async () => {
  const [desk, halfway] = [await signIn(foyer, 'desk'), newBrowser(foyer)];
  const { code, recoveryCodes } = await setUpTwoSteps(desk);
  await typePassword(foyer, desk.person.email, STAFF_PASSWORD, halfway);
  expect((await halfway.get('/admin')).location).toBe('/admin/login/code');

  expect(recoveryCodes).toHaveLength(10);
  for (const typed of [code().replace(/^.../, '$& '), recoveryCodes[3]!.toUpperCase()]) {
    expect([(await typeCode(desk, typed)).location, (await typeCode(desk, typed)).status]).toEqual(['/admin', 422]);
  }
  expect((await desk.get('/admin/account')).text).toContain('9 recovery codes left');
});

test('guesses at a code are held to five, however often the password is typed', async () => {
  const desk = await signIn(foyer, 'desk');
  const { code } = await setUpTwoSteps(desk);
  for (let guess = 0; guess < 5; guess++) await typeCode(desk, 'guess');
  expect((await typeCode(desk, code())).status).toBe(429);
});

test('a reset link does not skip the second step, which only someone else can remove', async () => {
  const manager = await signIn(foyer, 'manager');
  const { id, email } = manager.person;
  await setUpTwoSteps(manager);
  expect((await manager.act(`/admin/staff/${id}/reset-two-steps`)).status).toBe(409);
  const { url } = await foyer.api.ok('post', `/staff/${id}/link`);
  const reply = await (await newBrowser(foyer).get(url)).submit('Set the password', { password: STAFF_PASSWORD });
  expect(reply.location).toContain('/admin/login/code');
  await foyer.api.ok('post', `/staff/${id}/reset-two-steps`);
  expect((await typePassword(foyer, email)).location).toBe('/admin');
});

test('once an owner requires two steps, nobody gets on without setting them up', async () => {
  const [owner, desk] = [await signIn(foyer), await signIn(foyer, 'desk')];
  await (await owner.get('/admin/security')).submit('Save the rule', { requireTwoSteps: 'on' });
  expect((await desk.get('/admin/account')).location).toBe('/admin/account/two-steps');
  await setUpTwoSteps(desk);
  expect((await desk.get('/admin/account')).status).toBe(200);
  await desk.act('/admin/account/two-steps/off', { password: STAFF_PASSWORD });
  expect((await desk.get('/admin/account')).location).toBe('/admin/account/two-steps');
  await foyer.api.ok('put', '/security/rules', { requireTwoSteps: false });
  expect((await desk.get('/admin/account')).status).toBe(200);
});

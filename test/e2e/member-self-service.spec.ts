import { beforeAll, describe, expect, test } from 'vitest';
import { HOUR, MINUTE } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import type { Guest, Hotel } from '../support/hotel.js';
import { useInbox } from '../support/smtp.js';
import { Visitor } from '../support/visitor.js';

const inbox = useInbox();
const foyer = useFoyer(inbox.start);
const password = 'a long password';
const [SIGN_UP, RESET] = ['Become a member', 'Forgot your password?'];
let plan: string;
let hotel: Hotel;
let made = 0;

beforeAll(async () => {
  plan = await foyer.addPlan({ durationMinutes: 600, devices: 2 });
  hotel = await foyer.addHotel();
  await foyer.api.ok('put', '/sign-up', { allowed: true, plan });
});

const newAddress = () => `guest${++made}@example.com`;
const codeFor = (email: string) => /\d{4} \d{4}/.exec(inbox.last(email).text)![0];
const open = (link: string) => new Visitor(foyer.url).get(link);
const memberWith = (email: string) => foyer.api.ok('get', `/members/${email}`);
const audited = async (action: string, { id }: { id: string }) =>
  (await foyer.api.items(`/audit?action=${action}`)).filter(({ subject }) => subject === `member:${id}`);

async function addMember(email = newAddress()) {
  return foyer.api.ok('post', '/members', { username: `member${++made}`, email, password, plan });
}

async function ask(guest: Guest, link: string, email: string) {
  const page = await (await (await guest.arrive()).click(link)).submit('Send me a code', { email });
  await foyer.settle();
  return page.follow();
}

describe('signing up', () => {
  test('by the mailed code makes a member without consent, and puts the device online', async () => {
    const [guest, email] = [hotel.guest(), newAddress()];
    const sent = await ask(guest, SIGN_UP, ` ${email.toUpperCase()} `);
    const form = await (await sent.submit('Continue', { code: codeFor(email) })).follow();
    expect((await form.submit(SIGN_UP, { password: 'short' })).alert).toContain('8 to 256');
    expect((await form.submit(SIGN_UP, { password: email })).alert).toContain('too easy');
    await foyer.api.get(`/members/${email}`).expect(404);

    const status = await (await form.submit(SIGN_UP, { password, name: 'Sample Guest' })).follow();
    expect([status.text, guest.online]).toEqual([expect.stringContaining('You are online'), true]);
    const member = await memberWith(email);
    expect(member).toMatchObject({ name: 'Sample Guest', plan, marketingConsentAt: null });
    expect(await audited('member.signed-up', member)).toMatchObject([{ site: hotel.slug }]);
  });

  test('by a link that a scanner has opened carries the device from its grace pass to the plan, once', async () => {
    const [guest, email] = [hotel.guest(), newAddress()];
    const graced = await (await (await ask(guest, SIGN_UP, email)).submit('Go online')).follow();
    expect([graced.text, guest.online]).toEqual([expect.stringContaining('online for 10 minutes'), true]);

    const { link } = inbox.last(email);
    await open(link);
    const form = await open(link);
    expect((await form.submit(SIGN_UP, { password })).status).toBe(303);
    expect((await form.submit(SIGN_UP, { password: 'another password' })).alert).toContain('has been used');
    await foyer.settle(HOUR);
    expect(guest.online).toBe(true);
  });

  test('can be resumed with the code after the window has closed', async () => {
    const [guest, email] = [hotel.guest(), newAddress()];
    await (await ask(guest, SIGN_UP, email)).submit('Go online');
    const page = await (await (await guest.arrive()).follow()).click('I have a code');
    const form = await (await page.submit('Continue', { email, code: codeFor(email) })).follow();
    expect((await form.submit(SIGN_UP, { password })).status).toBe(303);
  });

  test('gives a grace pass twice a day to a device, and only so many an hour at a site', async () => {
    const small = await foyer.addHotel();
    await foyer.api.ok('put', `/sites/${small.slug}/sign-up`, { allowed: true, plan, gracePassesPerHour: 3 });
    const [first, second] = [small.guest(), small.guest()];
    const statuses = [];
    for (const guest of [first, first, first, second, second]) {
      statuses.push((await (await ask(guest, SIGN_UP, newAddress())).submit('Go online')).status);
      await foyer.settle(11 * MINUTE);
      expect(guest.online).toBe(false);
    }
    expect(statuses).toEqual([303, 303, 422, 303, 422]);
  });

  test('is absent at a site that opts out', async () => {
    const closed = await foyer.addHotel();
    await foyer.api.ok('put', `/sites/${closed.slug}/sign-up`, { allowed: false });
    const guest = closed.guest();
    expect((await guest.arrive()).text).not.toContain(SIGN_UP);
    const fields = { sid: guest.device.sid(), email: newAddress() };
    expect((await guest.post(`/login/${closed.slug}/member/sign-up`, fields)).status).toBe(404);
  });
});

describe('mailed codes', () => {
  test.for([SIGN_UP, RESET])('"%s" answers a registered address and an unknown one alike', async (link) => {
    const answers = new Set();
    for (const email of [(await addMember()).email, newAddress()]) {
      const page = await ask(hotel.guest(), link, email);
      const wrong = await page.submit('Continue', { code: 'x' });
      answers.add(JSON.stringify([page.status, page.text, wrong.status, wrong.text]).replaceAll(email, ''));
    }
    expect(answers.size).toBe(1);
  });

  test('are rationed by mailbox and by device', async () => {
    const statuses = [];
    for (const tag of 'abcd') statuses.push((await ask(hotel.guest(), SIGN_UP, `many+${tag}@example.com`)).status);
    const guest = hotel.guest();
    for (let count = 0; count < 6; count++) statuses.push((await ask(guest, RESET, newAddress())).status);
    expect(statuses).toEqual([200, 200, 200, 429, 200, 200, 200, 200, 200, 429]);
    expect(inbox.to('many+d@example.com')).toEqual([]);
  });

  test('stop working after five wrong tries, while the link lasts its half hour', async () => {
    const email = newAddress();
    const page = await ask(hotel.guest(), SIGN_UP, email);
    for (let count = 0; count < 5; count++) await page.submit('Continue', { code: '1' });
    expect((await page.submit('Continue', { code: codeFor(email) })).status).toBe(422);
    expect((await open(inbox.last(email).link)).status).toBe(200);
    foyer.clock.advance(31 * MINUTE);
    expect((await open(inbox.last(email).link)).status).toBe(422);
  });

  test("reset only the member with that very address, and take the old password's devices offline", async () => {
    const { username, email } = await addMember('strasse@example.com');
    const [old, guest] = [hotel.guest(), hotel.guest()];
    await old.logIn('member', { username, password });
    const before = inbox.messages.length;
    await ask(hotel.guest(), RESET, 'straße@example.com');
    expect(inbox.messages).toHaveLength(before);

    await ask(guest, RESET, email);
    await (await open(inbox.last(email).link)).submit('Save', { password: 'a newer password' });
    await foyer.settle();
    expect([old.online, guest.online]).toEqual([false, true]);
    expect(inbox.last(email).subject).toContain('was changed');
    expect((await old.logIn('member', { username, password })).status).toBe(422);
  });
});

describe("a member's own page", () => {
  async function accountOf({ username }: { username: string }, guest = hotel.guest(), typed = password) {
    const status = await (await guest.logIn('member', { username, password })).follow();
    return (await status.click('Password and')).submit('Sign in', { username, password: typed });
  }

  test('asks for the password', async () => {
    expect((await accountOf(await addMember(), hotel.guest(), 'wrong')).status).toBe(422);
  });

  test('changes the password once, and keeps only this device online', async () => {
    const { username } = await addMember();
    const [guest, other] = [hotel.guest(), hotel.guest()];
    await other.logIn('member', { username, password });
    const account = await accountOf({ username }, guest);
    expect((await account.submit('Save the new', { password: 'a newer password' })).status).toBe(303);
    expect((await account.submit('Save the new', { password: 'a third password' })).status).toBe(422);
    await foyer.settle();
    expect([guest.online, other.online]).toEqual([true, false]);
    expect((await other.logIn('member', { username, password: 'a newer password' })).status).toBe(303);
  });

  test('records consent with its wording, and a mailed link withdraws it', async () => {
    const member = await addMember();
    await (await accountOf(member)).submit('Save my choice', { consent: 'yes' });
    await foyer.settle();
    expect(await audited('member.consent-given', member)).toMatchObject([
      { details: { language: 'en', wording: expect.stringContaining('may e-mail me news') } },
    ]);

    const page = await open(inbox.last(member.email).link);
    expect((await memberWith(member.email)).marketingConsentAt).not.toBeNull();
    await page.submit('Stop news');
    expect((await memberWith(member.email)).marketingConsentAt).toBeNull();
    expect(await audited('member.consent-withdrawn', member)).toHaveLength(1);
  });
});

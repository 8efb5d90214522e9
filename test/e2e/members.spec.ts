import { beforeAll, describe, expect, test } from 'vitest';
import { Database } from '#libs/database';
import { MemberStore } from '#libs/members';
import { DAY, HOUR, MINUTE } from '#libs/runtime';
import { owner, useFoyer } from '../support/foyer.js';
import type { Hotel } from '../support/hotel.js';

const foyer = useFoyer();
const { clock } = foyer;
const password = 'correct horse';
let plan: string;
let hotel: Hotel;
let made = 0;

beforeAll(async () => {
  plan = await foyer.addPlan({ durationMinutes: 120, devices: 2 });
  hotel = await foyer.addHotel();
});

const add = (fields = {}) => foyer.api.ok('post', '/members', { username: `m${++made}`, password, plan, ...fields });
const change = ({ id }: { id: string }, fields: object) => foyer.api.ok('patch', `/members/${id}`, fields);
const inMs = (ms: number) => new Date(clock.now() + ms).toISOString();

async function online({ username }: { username: string }, at = hotel) {
  const guest = at.guest();
  expect((await guest.logIn('member', { username, password })).status).toBe(303);
  return guest;
}

describe('keeping members', () => {
  test('a member is listed without a password, and the audit log holds none', async () => {
    const member = await add({ name: 'Sample Guest', email: ' Sample@Example.COM ' });
    expect(member).toMatchObject({ email: 'sample@example.com', status: 'active', plan });
    const seen = JSON.stringify([await foyer.api.items('/members'), await foyer.api.items('/audit')]);
    expect(seen).toContain(member.id);
    expect(seen).not.toMatch(/argon2|correct horse/);
  });

  test("a name that is another member's name or address, in any case, is refused", async () => {
    await add({ username: 'Straße', email: 'taken@example.com' });
    for (const fields of [{ username: 'STRASSE' }, { username: 'Taken@example.com' }, { email: 'taken@example.com' }]) {
      expect((await foyer.api.post('/members', { username: 'free', password, plan, ...fields })).status).toBe(409);
    }
    await add({ username: 'free' });
  });

  test('a search finds each member once, by the beginning of any word, page by page', async () => {
    const zoe = await add({ username: 'zoe', name: 'Zoë Zoellner-Berg', email: 'zoe@example.com' });
    await add({ username: 'other', name: 'Zoe Adams' });
    const first = await foyer.api.ok('get', '/members?search=ZOE&limit=1');
    const second = await foyer.api.ok('get', `/members?search=ZOE&limit=1&cursor=${encodeURIComponent(first.next)}`);
    expect([first.items[0].username, second.items[0].username].sort()).toEqual(['other', 'zoe']);
    expect(second.next).toBeNull();
    expect(await foyer.api.items('/members?search=berg+zo')).toEqual([zoe]);
    await change(zoe, { name: null });
    expect(await foyer.api.items('/members?search=berg')).toEqual([]);
  });

  test("a site's manager changes that site's members only, and finds others by their whole name", async () => {
    const own = await foyer.addHotel();
    const manager = await foyer.apiAs('manager', [own]);
    const stranger = await add({ username: 'stranger' });
    const local = await manager.ok('post', '/members', { username: 'local', password, plan });
    expect(await manager.items('/members')).toEqual([local]);
    expect(await manager.items('/members?search=strange')).toEqual([]);
    expect(await manager.items('/members?search=Stranger')).toEqual([stranger]);
    expect((await manager.patch('/members/stranger', { disabled: true })).status).toBe(403);
    await online(stranger, own);
    expect((await manager.patch('/members/stranger', { disabled: true })).status).toBe(200);
  });

  test("a desk resets another site's member only after they have tried to log in at its own", async () => {
    const own = await foyer.addHotel();
    const [desk, { id, username }] = [await foyer.apiAs('desk', [own]), await add()];
    const statuses = [];
    for (const at of [hotel, own]) {
      await at.guest().postLogin('member', { username, password: 'forgotten' });
      statuses.push((await desk.put(`/members/${id}/password`, { password })).status);
    }
    expect(statuses).toEqual([403, 204]);
  });

  test('an idle member can be erased, which frees the name', async () => {
    const quiet = await foyer.addHotel();
    const member = await add();
    await online(member, quiet);
    const store = foyer.get(MemberStore);
    expect(await store.idle(quiet.id, clock.now() + DAY, 10)).toEqual([]);
    await foyer.settle(3 * HOUR);
    expect(await store.idle(quiet.id, clock.now() - HOUR, 10)).toMatchObject([{ id: member.id }]);
    await foyer.get(Database).write((tx) => store.erase(tx, owner, member.id));
    expect((await add({ username: member.username })).id).not.toBe(member.id);
  });
});

describe("a member's login", () => {
  test('takes the name or the address in any case, and any characters in the password', async () => {
    const odd = ' pä$$|&="<🔑> ';
    await add({ username: 'Élodie', email: 'elodie@example.com', password: odd });
    for (const username of [' e\u0301LODIE ', 'ELODIE@example.com']) {
      const guest = hotel.guest();
      expect((await guest.logIn('member', { username, password: odd })).status).toBe(303);
      expect(guest.online).toBe(true);
    }
  });

  test('answers an unknown name as it does a wrong password, also for a disabled member', async () => {
    const [active, disabled] = [await add(), await change(await add(), { disabled: true })];
    const answers = new Set();
    for (const username of [active.username, disabled.username, 'nobody']) {
      const page = await hotel.guest().logIn('member', { username, password: 'wrong' });
      answers.add(`${page.status} ${page.alert}`);
    }
    expect([...answers]).toEqual([expect.stringMatching(/^422 \w/)]);
  });

  test('counts guesses at the name and at the address together', async () => {
    const { username, email } = await add({ email: 'aimed@example.com' });
    for (let guess = 0; guess < 10; guess++) {
      await hotel.guest().postLogin('member', { username: guess % 2 ? username : email, password: 'wrong' });
    }
    expect((await hotel.guest().postLogin('member', { username, password })).status).toBe(429);
  });

  test('a remembered device gets the next pass without a form', async () => {
    const guest = await online(await add());
    await foyer.settle(3 * HOUR);
    expect(guest.online).toBe(false);
    await guest.arrive();
    expect(guest.online).toBe(true);
  });
});

describe('a change to a member who is online', () => {
  test.for([
    ['disabling', 'patch', '', { disabled: true }],
    ['archiving', 'post', '/archive', {}],
    ['an end date in the past', 'patch', '', { endsAt: '2020-01-01T00:00:00Z' }],
    ['a new password', 'put', '/password', { password: 'x' }],
  ] as const)('%s takes the device offline and keeps it out', async ([, verb, path, body]) => {
    const member = await add();
    const guest = await online(member);
    await foyer.api.ok(verb, `/members/${member.id}${path}`, body);
    await foyer.settle();
    await guest.arrive();
    expect((await guest.postLogin('member', { username: member.username, password })).status).toBe(422);
    expect(guest.online).toBe(false);
  });

  test('an end date shortens the pass, and lifting one gives the time back', async () => {
    const [ending, lifted] = [await add(), await add({ endsAt: inMs(30 * MINUTE) })];
    const guests = [await online(ending), await online(lifted)];
    await change(ending, { endsAt: inMs(30 * MINUTE) });
    await change(lifted, { endsAt: null });
    await foyer.settle();
    await foyer.settle(HOUR);
    expect(guests.map((guest) => guest.online)).toEqual([false, true]);
  });

  test('a plan for fewer devices keeps the oldest online', async () => {
    const member = await add();
    const guests = [await online(member), await online(member)];
    await change(member, { plan: await foyer.addPlan() });
    await foyer.settle();
    expect(guests.map((guest) => guest.online)).toEqual([true, false]);
  });
});

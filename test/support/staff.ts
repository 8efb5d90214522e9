import { randomUUID } from 'node:crypto';
import type { Browser, BrowserContextOptions } from 'playwright-core';
import type { Role } from '#libs/authority';
import { Database } from '#libs/database';
import { Passwords } from '#libs/passwords';
import { newId } from '#libs/runtime';
import { newStaffMember, StaffMember, StaffSessions } from '#libs/staff';
import type { TestFoyer } from './foyer.js';
import type { Hotel } from './hotel.js';
import { Visitor, type Fields } from './visitor.js';

export const STAFF_PASSWORD = 'a password for tests';
let passwordHash: Promise<string> | undefined;

/** A member of staff at a browser without script. */
export class StaffVisitor extends Visitor {
  constructor(
    origin: string,
    readonly person: StaffMember,
  ) {
    super(origin, { keepsCookies: true });
  }

  async csrfToken() {
    return (await this.get('/admin/switch-site')).dom.querySelector('[name=_csrf]')!.getAttribute('value')!;
  }

  /** Posts as a form of Foyer's would, CSRF token and all, without loading that form. A `File` makes it multipart. */
  async act(path: string, fields: Record<string, Fields[string] | File> = {}) {
    const all = { _csrf: await this.csrfToken(), ...fields };
    if (!Object.values(fields).some((value) => value instanceof File)) return this.post(path, all as Fields);
    const form = new FormData();
    for (const [name, values] of Object.entries(all)) for (const value of [values].flat()) form.append(name, value);
    return this.post(path, form);
  }

  switchTo(hotel?: Hotel) {
    return this.act('/admin/switch-site', { site: hotel?.slug ?? '' });
  }
}

/** A new person with `STAFF_PASSWORD`, who holds the given hotels or else all. */
export async function addStaff(foyer: TestFoyer, role: Role, hotels?: Hotel[]) {
  const person = newStaffMember({
    id: newId(),
    email: `${role}-${randomUUID().slice(0, 8)}@example.com`,
    name: `Sample ${role}`,
    role,
    siteIds: hotels?.map(({ id }) => id) ?? null,
    passwordHash: await (passwordHash ??= new Passwords().hash(STAFF_PASSWORD)),
    createdAt: foyer.clock.now(),
  });
  await foyer.get(Database).write((tx) => tx.insert(StaffMember, person));
  return person;
}

/** A new person, already signed in. The session ends as any does, so sign in again after moving the clock by hours. */
export async function signIn(foyer: TestFoyer, role: Role = 'owner', hotels?: Hotel[]) {
  const visitor = new StaffVisitor(foyer.url, await addStaff(foyer, role, hotels));
  const token = await foyer.get(Database).write((tx) => foyer.get(StaffSessions).open(tx, visitor.person, 'password'));
  visitor.cookies.set('foyer_session', token);
  return visitor;
}

/** Goes through the sign-in form, in a new browser unless one is given, and returns the reply. */
export async function typePassword(foyer: TestFoyer, email: string, password = STAFF_PASSWORD, at = newBrowser(foyer)) {
  return (await at.get('/admin/login')).submit('Sign in', { email, password });
}

export function newBrowser(foyer: TestFoyer) {
  return new Visitor(foyer.url, { keepsCookies: true });
}

/** The same as `signIn` in a real browser: a blank page of a new context, on which `goto('/admin')` works. */
export async function signInBrowser(
  browser: Browser,
  foyer: TestFoyer,
  role: Role = 'owner',
  hotels?: Hotel[],
  options: BrowserContextOptions = {},
) {
  const { cookies } = await signIn(foyer, role, hotels);
  const context = await browser.newContext({ baseURL: foyer.url, ...options });
  await context.addCookies([...cookies].map(([name, value]) => ({ name, value, domain: '127.0.0.1', path: '/admin' })));
  return context.newPage();
}

import { beforeAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { roleMay, roles, type Permission, type Role } from '#libs/authority';
import { useFoyer, type TestFoyer } from '../support/foyer.js';
import type { Hotel } from '../support/hotel.js';
import { servedRouteCount, staffRoutes, type Route } from '../support/routes.js';
import { hasSample, namesASite, parametersOf, SampleSite } from '../support/sample-site.js';
import { signIn } from '../support/staff.js';
import { useStripe } from '../support/stripe.js';

const stripe = useStripe();
const foyer: TestFoyer = useFoyer(() => stripe.start(foyer));
const PATIENCE = 300_000;

/** Reading first and undoing last, so that most calls meet a live record. */
const turnOf = ({ verb, name }: Route) =>
  verb === 'GET'
    ? 0
    : name.endsWith('/admin/logout')
      ? 3
      : /DELETE|archive|revoke|delete|remove|disable/.test(name)
        ? 2
        : 1;

let guarded: (Route & { needs: Permission })[];
let sample: SampleSite;
beforeAll(async () => {
  guarded = staffRoutes(foyer).filter(({ needs }) => needs !== 'public') as typeof guarded;
  guarded.sort((a, b) => turnOf(a) - turnOf(b));
  sample = await SampleSite.open(foyer, stripe);
}, PATIENCE);

/** The sample's fields that a REST call's schema knows, since it refuses any other. */
function knownTo(schema: z.ZodType | undefined, { fields }: SampleSite) {
  const { properties = {} } = schema ? z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) : {};
  return Object.fromEntries(Object.entries(fields).filter(([name]) => name in properties));
}

/** Calls any route about a sample site: with a session at the admin pages, and with a key at the REST API. */
async function caller(about: SampleSite, role?: Role, hotels?: Hotel[]) {
  const staff = role && (await signIn(foyer, role, hotels));
  const csrf = staff ? await staff.csrfToken() : '';
  const cookie = `foyer_session=${staff?.cookies.get('foyer_session') ?? ''}`;
  const authorization = role ? `Bearer ${(await foyer.apiAs(role, hotels)).key}` : '';
  const send = async (route: Route, { query = '', withToken = true }, without: string[] = []) => {
    const { verb: method, spec } = route;
    const form = Object.entries({ ...about.fields, _csrf: withToken ? csrf : '' }).map(
      ([name, value]): [string, string] => [name, String(value)],
    );
    const body = spec
      ? spec.body && JSON.stringify(knownTo(spec.body, about))
      : new URLSearchParams(form.filter(([name]) => !without.includes(name)));
    const response = await fetch(foyer.url + about.pathOf(route) + query, {
      method,
      redirect: 'manual',
      headers: spec ? { authorization, ...(body && { 'content-type': 'application/json' }) } : { cookie },
      body: method === 'GET' ? undefined : body,
    });
    const turnedAway = response.status === 401 || /^\/admin\/login(\?|$)/.test(response.headers.get('location') ?? '');
    return { status: response.status, turnedAway, text: await response.text() };
  };
  // A form with a strict schema names the fields that it does not know, and is then sent without them.
  return async (route: Route, options: Parameters<typeof send>[1] = {}) => {
    const reply = await send(route, options);
    const unknown = /Unknown field: ([\w, ]+)/.exec(reply.text)?.[1];
    return unknown ? send(route, options, unknown.split(', ')) : reply;
  };
}

describe('every admin and REST route', () => {
  test('is found by this walk, which has a sample for each of its parameters', () => {
    expect(staffRoutes(foyer)).toHaveLength(servedRouteCount(foyer));
    const unknown = guarded.filter((route) => !parametersOf(route).every(hasSample)).map(({ name }) => name);
    expect(unknown, 'Add a line to test/support/sample-site.ts').toEqual([]);
  });

  test('declares a permission, unless it is one of the few that are public', () => {
    const open = staffRoutes(foyer).filter(({ needs }) => !needs || needs === 'public');
    expect(open.filter(({ needs }) => !needs).map(({ name }) => name)).toEqual([]);
    expect([...new Set(open.map(({ path }) => path))].sort()).toEqual([
      '/admin/assets/*',
      '/admin/first-start/:ownerLink',
      '/admin/login',
      '/admin/login/code',
      '/admin/login/sso',
      '/admin/login/sso/return',
      '/admin/welcome/:staffLink',
      '/api/v1/openapi.json',
    ]);
  });

  test('turns away someone who is not signed in', { timeout: PATIENCE }, async () => {
    const call = await caller(sample);
    for (const route of guarded) expect.soft((await call(route)).turnedAway, route.name).toBe(true);
  });

  test('that takes a form refuses it without the CSRF token', { timeout: PATIENCE }, async () => {
    const call = await caller(sample, 'owner');
    for (const route of staffRoutes(foyer).filter(({ verb, spec }) => verb !== 'GET' && !spec)) {
      expect.soft((await call(route, { withToken: false })).status, route.name).toBe(403);
    }
  });

  test('keeps codes from an auditor', { timeout: PATIENCE }, async () => {
    const call = await caller(sample, 'auditor');
    const sold = await foyer.api.ok('get', `/sales/${await sample.record('sale')}`);
    const codes = [...sample.batch.vouchers, ...sold.vouchers].map(({ code }) => code);
    for (const route of guarded.filter(({ verb }) => verb === 'GET')) {
      const { text } = await call(route);
      expect
        .soft(
          codes.filter((code) => text.includes(code)),
          route.name,
        )
        .toEqual([]);
    }
  });

  test.each(['manager', 'desk', 'auditor'] as const)(
    "neither shows nor changes a site's records for another site's %s",
    async (role) => {
      const call = await caller(sample, role, [await foyer.addHotel()]);
      const story = () => foyer.api.items(`/audit?site=${sample.hotel.slug}&outcome=success`);
      const before = await story();
      for (const route of guarded.filter(({ needs }) => roleMay(role, needs))) {
        const bodyNamesIt = ['site', 'sites'].some((name) => name in knownTo(route.spec?.body, sample));
        const { status, text } = await call(route);
        if (namesASite(route) || bodyNamesIt)
          expect.soft([403, 404], `${route.name} (a 422 needs a field in sample-site.ts)`).toContain(status);
        if (route.verb !== 'GET') continue;
        const filtered = await call(route, { query: `?site=${sample.hotel.slug}` });
        const shown = sample.traces.filter(
          (trace) =>
            text.includes(trace) ||
            (filtered.status === 200 && trace !== sample.hotel.slug && filtered.text.includes(trace)),
        );
        expect.soft(shown, route.name).toEqual([]);
      }
      expect(await story()).toEqual(before);
    },
    PATIENCE,
  );

  test.each(roles)(
    'is open to the %s if the role has its permission, and otherwise forbidden',
    async (role) => {
      const call = await caller(await SampleSite.open(foyer, stripe), role);
      for (const route of guarded) {
        const { status, turnedAway } = await call(route);
        const told = `${route.name} gave ${status}`;
        expect.soft(status === 403, told).toBe(!roleMay(role, route.needs));
        expect.soft(status, told).toBeLessThan(500);
        if (route.name !== 'POST /admin/logout') expect.soft(turnedAway, told).toBe(false);
        // Or the refusals that another site's staff meet would prove nothing.
        if (route.verb === 'GET') expect.soft(status, told).not.toBe(404);
      }
    },
    PATIENCE,
  );
});

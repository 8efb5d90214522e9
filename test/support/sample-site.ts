import { randomUUID } from 'node:crypto';
import { addDays, dayAt } from '#libs/sites';
import type { TestFoyer } from './foyer.js';
import type { Hotel } from './hotel.js';
import type { Route } from './routes.js';
import { addStaff } from './staff.js';
import { checkoutIn, type TestStripe } from './stripe.js';
import { makeBatch } from './vouchers.js';

type Maker = (sample: SampleSite) => string | Promise<string>;

const unique = (name: string) => `${name}-${randomUUID().slice(0, 8)}`;

/** How to make a record of one site for each name of a path parameter. A route with a new name needs one line here. */
const ofTheSite: Record<string, Maker> = {
  site: (s) => s.hotel.slug,
  batch: (s) => s.batch.id,
  voucher: (s) => s.batch.vouchers[0]!.id,
  mac: (s) => s.mac,
  session: (s) => s.firstOf('/sessions'),
  pass: (s) => s.firstOf('/sessions', 'passId'),
  block: (s) => s.make('/device-blocks', { mac: '02:00:00:00:00:01', site: s.hotel.slug, reason: 'A sample' }),
  stay: (s) => s.firstOf('/stays'),
  charge: (s) => s.firstOf('/room-charges'),
  shift: (s) => s.make('/shifts', { site: s.hotel.slug, openingFloat: 0 }),
  sale: (s) => s.make('/sales', { site: s.hotel.slug, plan: s.plan, quantity: 1, tender: 'cash' }),
  order: (s) => s.firstOf('/orders'),
  import: (s) =>
    s.upload('/members/import?preview=true', `username,plan,password\n${unique('m')},${s.plan},${unique('p')}`),
  person: async (s) => (await addStaff(s.foyer, 'desk', [s.hotel])).id,
  apiKey: (s) => s.make('/api-keys', { name: 'Sample', role: 'desk', sites: s.sites }),
};

/** The same for what belongs to no site. */
const ofTheChain: Record<string, Maker> = {
  plan: (s) => s.plan,
  brand: (s) => s.make('/brands', { slug: unique('brand'), name: 'Sample' }, 'slug'),
  member: (s) => s.makeAsManager('/members', { username: unique('m'), password: unique('p'), plan: s.plan }),
  use: () => 'logo',
  vlan: () => 'none',
  webhook: (s) => s.make('/webhooks', { url: `${s.foyer.url}/nowhere`, events: ['sale.created'] }),
  delivery: async (s) => s.firstOf(`/webhooks/${await s.record('webhook')}/deliveries`),
};

/** Enough for a change to get past its validation, and so to the check of who asks. */
const fields = {
  name: 'Sample',
  role: 'desk',
  reason: 'A sample',
  note: 'A sample',
  names: ['Basic'],
  q: 'sample',
  change: 'disable',
  minutes: 60,
  counted: 0,
  openingFloat: 0,
  quantity: 1,
  count: 1,
  tender: 'cash',
  email: 'sample@example.com',
  to: 'sample@example.com',
  username: 'sample',
  password: 'a sample password',
};

/** A parameter called `id` is known by the word before it: `/webhooks/:id` is a `webhook`. */
export function parametersOf({ path }: Route) {
  return [...path.matchAll(/([^/]+)\/:(\w+)/g)].map(([, list, name]) => (name === 'id' ? list!.slice(0, -1) : name!));
}

export const hasSample = (parameter: string) => parameter in ofTheSite || parameter in ofTheChain;

/** Any hotel may look up and help a member, who travels. Only the member's own may make changes. */
export const namesASite = (route: Route) =>
  parametersOf(route).some((name) => name in ofTheSite || (name === 'member' && route.needs === 'members.manage'));

async function leaveRoomChargeInDoubt(foyer: TestFoyer, hotel: Hotel, plan: string) {
  await foyer.api.ok('patch', `/sites/${hotel.slug}`, {
    methods: { voucher: {}, member: {}, room: { plans: [plan] } },
  });
  hotel.gateway.pms.checkIn({
    room: '214',
    name: 'Sample',
    departure: addDays(dayAt({ timeZone: 'UTC' }, foyer.clock.now()), 3),
  });
  hotel.gateway.faults.loseRequest('pms_post');
  await hotel.guest().logIn('room', { room: '214', surname: 'Sample', plan });
}

/** A hotel with a guest online and one record of every kind. */
export class SampleSite {
  private readonly records = new Map<string, string>();

  private constructor(
    readonly foyer: TestFoyer,
    readonly hotel: Hotel,
    readonly plan: string,
    readonly batch: Awaited<ReturnType<typeof makeBatch>>,
    readonly mac: string,
  ) {}

  static async open(foyer: TestFoyer, stripe: TestStripe) {
    const { hotel, plan } = await stripe.openShop(foyer, { site: { slug: unique('site'), name: unique('Hotel') } });
    const [guest, batch] = [hotel.guest(), await makeBatch(foyer, { plan, count: 2, sites: [hotel.slug] })];
    checkoutIn(await (await (await guest.arrive()).click('Buy Wi-Fi')).submit('Continue to payment'));
    await guest.logIn('voucher', { code: batch.vouchers[0]!.code });
    await leaveRoomChargeInDoubt(foyer, hotel, plan);
    const sample = new SampleSite(foyer, hotel, plan, batch, guest.mac);
    await sample.make(`/webhooks/${await sample.record('webhook')}/test`);
    await foyer.settle();
    for (const name of Object.keys({ ...ofTheSite, ...ofTheChain })) await sample.record(name);
    return sample;
  }

  get sites() {
    return [this.hotel.slug];
  }

  get fields(): Record<string, unknown> {
    return { ...fields, site: this.hotel.slug, sites: this.sites, plan: this.plan, mac: this.mac };
  }

  /** What only those who hold the site should ever see. */
  get traces() {
    return [this.hotel.id, ...Object.keys(ofTheSite).map((name) => this.records.get(name)!)];
  }

  async record(name: string) {
    const value = this.records.get(name) ?? (await (ofTheSite[name] ?? ofTheChain[name])!(this));
    if (!value) throw new Error(`The sample site has no ${name}.`);
    this.records.set(name, value);
    return value;
  }

  pathOf(route: Route) {
    const values = parametersOf(route).map((name) => encodeURIComponent(this.records.get(name) ?? 'unknown'));
    return route.path.replace(/:\w+/g, () => values.shift()!);
  }

  async make(path: string, body?: object, key = 'id'): Promise<string> {
    return (await this.foyer.api.ok('post', path, body))[key];
  }

  async makeAsManager(path: string, body: object): Promise<string> {
    return (await (await this.foyer.apiAs('manager', [this.hotel])).ok('post', path, body)).id;
  }

  async upload(path: string, csv: string): Promise<string> {
    const manager = await this.foyer.apiAs('manager', [this.hotel]);
    return (await manager.post(path).type('text/csv').send(csv)).body.id;
  }

  async firstOf(list: string, key = 'id'): Promise<string> {
    return (await this.foyer.api.items(`${list}?site=${this.hotel.slug}`))[0]?.[key];
  }
}

import { describe, expect, it } from 'vitest';
import { PROBE_EVERY_MS } from '#libs/gateways';
import { useFoyer } from '../support/foyer.js';
import { signIn } from '../support/staff.js';
import type { WebPage } from '../support/visitor.js';

const foyer = useFoyer();
const stored = (path: string) => foyer.api.ok('get', path);
const valueOf = (page: WebPage, name: string) => page.dom.querySelector(`[name="${name}"]`)?.getAttribute('value');
const NAME = `L'Hôtel "A/B" <b>🌊`;

describe('setting up a site', () => {
  it('keeps what was typed, except the password, when a field is wrong', async () => {
    const form = await (await signIn(foyer)).get('/admin/sites/new');
    const typed = {
      name: NAME,
      timeZone: 'Paris',
      currency: 'eur',
      'gateway.url': '127.0.0.1:1',
      'gateway.apiPassword': 'a-typed-password',
    };
    const refused = await form.submit('Save and continue', typed);
    expect([refused.status, valueOf(refused, 'name')]).toEqual([422, NAME]);
    expect(refused.alert).toContain('Time zone: This must be');
    expect(refused.html).not.toContain('a-typed-password');
  });

  it('explains a gateway that does not answer, at each step', async () => {
    const [owner, hotel] = [await signIn(foyer), await foyer.addHotel()];
    hotel.gateway.faults.down();
    for (const step of ['certificate', 'plans']) {
      expect((await owner.get(`/admin/sites/${hotel.slug}/gateway/${step}`)).text).toContain(
        'no firewall stands between',
      );
    }
    expect((await owner.act(`/admin/sites/${hotel.slug}/gateway/check`)).text).toContain('failed the check');
    expect((await owner.get(`/admin/sites/${hotel.slug}`)).text).toContain('Guests cannot log in here');
  });

  it('warns of a replaced certificate, and pins the one that was shown', async () => {
    const [owner, { slug, gateway }] = [await signIn(foyer), await foyer.addHotel()];
    await gateway.replaceCertificate();
    const shown = await owner.get(`/admin/sites/${slug}/gateway/certificate`);
    const seen = gateway.certificateSha256;
    expect(shown.text).toContain('not the certificate that was confirmed');

    await gateway.replaceCertificate();
    expect((await shown.submit('Confirm and run the check')).text).toContain('failed the check');
    expect((await stored(`/sites/${slug}`)).gateway.certificateSha256).toBe(seen);
  });

  it('asks for the password again with a new address, and otherwise keeps it', async () => {
    const { slug } = await foyer.addHotel();
    const before = await stored(`/sites/${slug}`);
    const form = await (await signIn(foyer)).get(`/admin/sites/${slug}/gateway`);
    expect((await form.submit('Save and continue', { 'gateway.url': '127.0.0.1:1' })).alert).toContain(
      'password again',
    );
    expect((await form.submit('Save and continue')).status).toBe(303);
    expect(await stored(`/sites/${slug}`)).toEqual(before);
    await stored(`/sites/${slug}/gateway/plans`);
  });

  it('previews a file, lists its errors, and imports it', async () => {
    const owner = await signIn(foyer);
    const send = (zone: string, more = {}) =>
      owner.act('/admin/sites/import', {
        file: new File([`Name,Time zone,Currency,Gateway,Password\nFiled,${zone},EUR,127.0.0.1:1,p`], 'sites.csv'),
        ...more,
      });
    expect((await send('Nowhere')).alert).toMatch(/^Row 2, time zone: This must be/i);
    expect((await send('UTC', { dryRun: 'on' })).text).toContain('1 site can be added');
    expect((await send('UTC')).text).toContain('1 site added');
    await foyer.api.ok('post', '/sites/filed/archive');
  });
});

describe("a site's manager", () => {
  async function managed(fields = {}) {
    const hotel = await foyer.addHotel(fields);
    const manager = await signIn(foyer, 'manager', [hotel]);
    return {
      hotel,
      open: (tab: string) => manager.get(`/admin/sites/${hotel.slug}${tab}`),
      site: () => stored(`/sites/${hotel.slug}`),
    };
  }

  it('changes its name and look, and sees them as a guest does', async () => {
    const { open, site } = await managed();
    await (await open('/settings')).submit('Save', { name: NAME, 'look.colour': '#AA0000', 'look.welcome.en': 'Ahoy' });
    expect(await site()).toMatchObject({ name: NAME, look: { colour: '#aa0000' } });
    const preview = await open('/preview');
    expect(preview.text).toContain(NAME);
    expect(preview.html).toMatch(/--brand:#aa0000[^]*Ahoy/);
  });

  it('chooses the ways in, each with its plans', async () => {
    const [plan, { open, site }] = [await foyer.addPlan(), await managed()];
    const form = await open('/login');
    expect((await form.submit('Save', { 'offers.free': 'on' })).alert).toContain('Free plan: This is required');
    await form.submit('Save', {
      'offers.member': [],
      'offers.room': 'on',
      'methods.room.plans': plan,
      'knownDevices.memberDays': '7',
    });
    await (await open('/login')).submit('Save');
    const { methods, knownDevices } = await site();
    expect([methods, knownDevices.memberDays]).toEqual([{ voucher: {}, room: { plans: [plan] } }, 7]);
  });

  it('gives the lobby free access, which the rooms do not get', async () => {
    const [plan, { hotel, open, site }] = [await foyer.addPlan(), await managed()];
    const lobby = { name: 'Lobby', index: '1', own: 'on', 'offers.free': 'on', 'methods.free.plan': plan };
    const form = await open('/locations/edit');
    await form.submit('Save', lobby);
    expect((await form.submit('Save', lobby)).alert).toContain('Lobby already has this index');
    expect((await hotel.guest({ location: 'Lobby' }).logIn('free')).status).toBe(303);
    expect((await hotel.guest({ location: 'Rooms' }).postLogin('free')).status).toBe(422);

    await (await (await open('/locations')).click('Lobby')).submit('Remove the location');
    expect((await site()).locations).toEqual([]);
  });

  it("sets the site's own price and gateway plan, and cannot then change its currency under them", async () => {
    const [plan, { open, site }] = [await foyer.addPlan(), await managed()];
    await (
      await open('/plans')
    ).submit('Save', { [`plans.${plan}.price`]: '7,50', [`plans.${plan}.gatewayPlan`]: 'Premium' });
    expect((await site()).plans).toEqual({ [plan]: { price: 750, gatewayPlan: 'Premium' } });
    expect((await (await open('/settings')).submit('Save', { currency: 'JPY' })).alert).toContain('prices of its own');
  });

  it('is warned on mapping a data allowance to a gateway plan that counts no bytes', async () => {
    const plan = await foyer.addPlan({ name: 'Capped', dataMegabytes: 500, gatewayPlan: 'Metered' });
    const { open } = await managed();
    await foyer.settle();
    const form = await open('/plans');
    expect(form.text).not.toContain('unlimited data');
    const saved = await (await form.submit('Save', { [`plans.${plan}.gatewayPlan`]: 'Basic' })).follow();
    await foyer.api.ok('post', `/plans/${plan}/archive`);
    expect(saved.text).toContain('Saved, but this gateway cannot deliver');
    expect(saved.text).toContain('so guests get unlimited data. Make "Basic" a stored_volume plan');
  });

  it('looks up a device, and edits its VLAN', async () => {
    const { hotel, open } = await managed();
    const { mac } = hotel.guest({ vlan: 210 });
    expect((await open('/network?mac=phone')).alert).toContain('must be a MAC address');
    expect((await open('/network?vlan=999')).alert).toContain('no such VLAN');
    const device = await open(`/network?mac=${mac}`);
    expect(device.text).toContain('Not logged in');
    await (await device.click('210')).submit('Change on the gateway', { name: 'Room 210', maxLogins: '3' });
    expect(hotel.gateway.gateway.vlans.get('210')).toMatchObject({ name: 'Room 210', maxLogins: 3 });
  });
});

describe("a plan's pages", () => {
  it('take a duration in days and prices as people type them, and give them back unchanged', async () => {
    await foyer.addHotel({ currency: 'KWD' });
    const form = await (await signIn(foyer)).get('/admin/plans/new');
    const typed = {
      name: 'Long Weekend',
      duration: '2.5',
      gatewayPlan: 'Basic',
      'prices.KWD': '1.25',
      'other.currency': 'jpy',
      'other.price': '900',
    };
    expect((await form.submit('Save the plan', { ...typed, 'other.price': '9.50' })).status).toBe(422);
    const shown = await (await form.submit('Save the plan', typed)).follow();
    const made = await stored('/plans/long-weekend');
    expect(made).toMatchObject({ durationMinutes: 3600, prices: { KWD: 1250, JPY: 900 } });

    expect((await (await shown.click('Edit')).submit('Save the plan')).status).toBe(303);
    expect(await stored('/plans/long-weekend')).toEqual(made);
  });

  it('warn of a gateway that lacks the plan, until it has it', async () => {
    const [plan, hotel] = [await foyer.addPlan({ gatewayPlan: 'Gold' }), await foyer.addHotel()];
    const manager = await signIn(foyer, 'manager', [hotel]);
    await foyer.settle();
    expect((await manager.get('/admin/plans')).text).toContain('Gold Fails at 1 site');
    expect((await manager.get(`/admin/plans/${plan}`)).text).toContain('The gateway has no plan "Gold"');

    hotel.gateway.addPlan({ name: 'Gold', downloadKbps: 100_000 });
    await foyer.settle(PROBE_EVERY_MS);
    expect((await manager.get('/admin/plans')).text).not.toContain('Fails at');
    expect((await manager.get(`/admin/plans/${plan}`)).text).toContain('100 Mbit/s down');
  });
});

describe("a brand's editor", () => {
  it('saves nothing when a picture is unusable, and keeps the text for another try', async () => {
    const owner = await signIn(foyer);
    await owner.act('/admin/brands/new', { name: 'Dune' });
    const refused = await owner.act('/admin/brands/dune', {
      name: 'Dune',
      'terms.en': 'Be kind.',
      logo: new File(['text'], 'logo.png'),
    });
    expect(refused.alert).toContain('Logo: The file is not a PNG');
    expect(refused.text).toContain('Be kind.');
    expect((await stored('/brands/dune')).termsVersion).toBe(0);
  });
});

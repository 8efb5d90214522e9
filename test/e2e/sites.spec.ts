import { describe, expect, it } from 'vitest';
import { Database, sql } from '#libs/database';
import { Sites } from '#libs/sites';
import { useFoyer } from '../support/foyer.js';

const foyer = useFoyer();
const importing = (text: string | Buffer, query = '') =>
  foyer.api.post(`/sites/import${query}`).type('text/csv').send(text);

describe("a site's gateway settings", () => {
  it('keep their secrets out of the database, the audit log, the log and replies', async () => {
    const { slug } = await foyer.addHotel();
    const reply = await foyer.api.ok('patch', `/sites/${slug}`, { gateway: { apiPassword: 'the-next-password' } });
    const { read } = foyer.get(Database);
    const stored = [await read.all(sql`select * from sites`), await read.all(sql`select * from audit_entries`)];
    expect(JSON.stringify([reply, stored, foyer.logged])).not.toMatch(/the-(api|next)-password|the-login-secret/);

    const sites = foyer.get(Sites);
    expect(sites.secretsOf(await sites.named(slug))).toEqual({
      apiPassword: 'the-next-password',
      secret: 'the-login-secret',
    });
  });

  it('need the password again when the address changes', async () => {
    const [{ slug }, other] = [await foyer.addHotel(), await foyer.addHotel()];
    const url = other.gateway.apiUrl;
    const refusal = await foyer.api.patch(`/sites/${slug}`, { gateway: { url } }).expect(422);
    expect(refusal.body.detail).toContain('password again');
    await foyer.api.patch(`/sites/${slug}`, { gateway: { url, apiPassword: 'the-api-password' } }).expect(200);
    await foyer.api.ok('get', `/sites/${slug}/gateway/plans`);
    expect(other.gateway.calls).toHaveLength(1);
  });

  it("are an owner's, while a manager changes the rest of their own sites", async () => {
    const [own, other] = [await foyer.addHotel(), await foyer.addHotel()];
    const manager = await foyer.apiAs('manager', [own]);
    await manager.patch(`/sites/${own.slug}`, { name: 'Renamed' }).expect(200);
    await manager.patch(`/sites/${own.slug}`, { gateway: { legacyTls: true } }).expect(403);
    await manager.patch(`/sites/${other.slug}`, { name: 'Renamed' }).expect(403);
    expect(await manager.items('/sites')).toMatchObject([{ slug: own.slug }]);
  });
});

describe('an import of sites', () => {
  const HEADER = 'Name,Time zone,Currency,Gateway address,API password,Methods,Free plan\n';

  it('takes a file as a spreadsheet saves it', async () => {
    const plan = await foyer.addPlan();
    const text = `Our hotels\r\n\r\nHOTEL;Time Zone;Currency;Gateway;Password;Methods;Free plan;Legacy TLS;Notes\r\nHôtel du Port;europe/paris;eur;127.0.0.1:1; p;"Vouchers, Members";${plan};Yes;x\r\n`;
    const { body } = await importing(Buffer.from(`\uFEFF${text}`, 'utf16le')).expect(200);
    expect(body).toMatchObject({ created: 1, ignoredColumns: ['Notes'] });

    const site = await foyer.get(Sites).named('hotel-du-port');
    expect(site).toMatchObject({ name: 'Hôtel du Port', timeZone: 'Europe/Paris', currency: 'EUR' });
    expect(site.gateway).toMatchObject({ url: 'https://127.0.0.1:1', legacyTls: true });
    expect(site.methods).toEqual({ voucher: {}, member: {}, free: { plan } });
    expect(foyer.get(Sites).secretsOf(site).apiPassword).toBe(' p');
  });

  it('names each error by row and column, and adds nothing', async () => {
    const rows = [
      'Good,UTC,EUR,127.0.0.1:1,p,,',
      'Bad,Mars/Olympus,EURO,127.0.0.1:1,,,',
      'Good,UTC,EUR,127.0.0.1:1,p,,',
      'Third,UTC,EUR,127.0.0.1:1,p,fax,',
      'Fourth,UTC,EUR,127.0.0.1:1,p,,absent',
    ];
    const { detail } = (await importing(HEADER + rows.join('\n')).expect(422)).body;
    expect(detail.match(/Row \d, [^:]+/g)).toEqual([
      'Row 3, Time zone',
      'Row 3, Currency',
      'Row 3, API password',
      'Row 4, slug',
      'Row 5, Methods',
      'Row 6, Free plan',
    ]);
    await foyer.api.get('/sites/good').expect(404);
  });

  it('can be tried first, and refuses a site that exists', async () => {
    const file = `${HEADER}Tried,UTC,EUR,127.0.0.1:1,p,,`;
    expect((await importing(file, '?dryRun=true')).body).toMatchObject({ created: 0, sites: [{ slug: 'tried' }] });
    await importing(file).expect(200);
    expect((await importing(file).expect(422)).body.detail).toContain('already a site');
  });

  it('asks for a slug where the name gives none', async () => {
    const { detail } = (await importing(`${HEADER}Гостиница,UTC,EUR,127.0.0.1:1,p,,`).expect(422)).body;
    expect(detail).toContain('Row 2, slug: Give a slug in Latin letters');
  });

  it('says what an unusable file lacks', async () => {
    expect((await importing('Name,Currency\nA,EUR').expect(422)).body.detail).toContain('lacks');
    expect((await importing(HEADER).expect(422)).body.detail).toContain('no sites');
  });
});

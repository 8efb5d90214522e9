import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { Looks, picturePath } from '#libs/brands';
import { Sites } from '#libs/sites';
import { useFoyer } from '../support/foyer.js';
import { Visitor } from '../support/visitor.js';
import { makeVoucher } from '../support/vouchers.js';

const foyer = useFoyer();
const addBrand = (slug: string, fields = {}) => foyer.api.ok('post', '/brands', { slug, name: 'Harbour', ...fields });
const lookAt = async (slug: string) => foyer.get(Looks).of(await foyer.get(Sites).named(slug));
const upload = (path: string, bytes: Buffer) => foyer.api.put(path).type('image/jpeg').send(bytes);
const photo = () =>
  sharp({ create: { width: 2000, height: 500, channels: 3, background: '#c00' } })
    .jpeg()
    .toBuffer();

describe('a brand', () => {
  it('gives its look to its sites, each of which may replace parts', async () => {
    await addBrand('shared', { colour: 'F00', welcome: { en: 'Hello' }, landingUrl: 'https://example.com/a' });
    const hotel = await foyer.addHotel({ brand: 'shared', look: { colour: '#00ff00' } });
    expect(await lookAt(hotel.slug)).toMatchObject({ colour: '#00ff00', welcome: { en: 'Hello' } });

    await foyer.api.ok('patch', '/brands/shared', { welcome: { en: 'Welcome' } });
    expect(await lookAt(hotel.slug)).toMatchObject({ welcome: { en: 'Welcome' }, landingUrl: 'https://example.com/a' });
  });

  it.each([
    ['http://news.example/today', ['https://hotel.example/', 'http://news.example/today']],
    ['http://hotel.example/spa', ['https://hotel.example/']],
  ])('leads a guest who wanted %s on to %j', async (wants, links) => {
    const hotel = await foyer.addHotel({ look: { landingUrl: 'https://hotel.example/' } });
    const { code } = await makeVoucher(foyer);
    const status = await (await hotel.guest({ wants }).logIn('voucher', { code })).follow();
    expect(status.dom.querySelectorAll('a.button').map((link) => link.getAttribute('href'))).toEqual(links);
  });

  it('keeps each version of its terms, and makes none for other changes', async () => {
    await addBrand('terms', { terms: { en: 'Be kind.' } });
    const { slug } = await foyer.addHotel({ brand: 'terms' });
    await foyer.api.ok('patch', '/brands/terms', { name: 'Renamed', terms: { en: ' Be kind.\r\n' } });
    expect((await lookAt(slug)).termsVersion).toBe('terms/1');

    await foyer.api.ok('patch', '/brands/terms', { terms: { en: 'Be quiet.' } });
    expect((await lookAt(slug)).termsVersion).toBe('terms/2');
    await foyer.api.ok('patch', '/brands/terms', { terms: { en: '' } });
    expect((await lookAt(slug)).termsVersion).toBe('standard');
    expect(await foyer.api.items('/brands/terms/terms')).toMatchObject([
      { version: 3 },
      { version: 2, terms: { en: 'Be quiet.' } },
      { version: 1, terms: { en: 'Be kind.' } },
    ]);
  });

  it('serves its logo to anyone, re-encoded, under an address that changes with the picture', async () => {
    await addBrand('logo');
    const first = (await upload('/brands/logo/pictures/logo', await photo()).expect(200)).body;
    const visitor = new Visitor(foyer.url);
    const served = await visitor.get(picturePath(first.logoId));
    expect(served.headers.get('cache-control')).toContain('immutable');
    expect(served.headers.get('content-type')).toBe('image/png');
    expect(await sharp(served.bytes).metadata()).toMatchObject({ format: 'png', width: 640 });

    const second = (await upload('/brands/logo/pictures/logo', await photo())).body;
    expect(second.logoId).not.toBe(first.logoId);
    expect((await visitor.get(picturePath(first.logoId))).status).toBe(404);
    expect((await foyer.api.ok('delete', '/brands/logo/pictures/logo')).logoId).toBeNull();
  });

  it('keeps its picture when an upload is no picture', async () => {
    await addBrand('kept');
    const { backgroundId } = (await upload('/brands/kept/pictures/background', await photo())).body;
    const refusal = await upload('/brands/kept/pictures/background', Buffer.from('<html>')).expect(422);
    expect(refusal.body.detail).toContain('not a PNG');
    expect(await foyer.api.ok('get', '/brands/kept')).toMatchObject({ backgroundId });
  });

  it('stays with its sites when archived, and is given to no other', async () => {
    await addBrand('old');
    const [has, other] = [await foyer.addHotel({ brand: 'old' }), await foyer.addHotel()];
    await foyer.api.ok('post', '/brands/old/archive');
    await foyer.api.patch(`/sites/${has.slug}`, { name: 'Renamed', brand: 'old' }).expect(200);
    await foyer.api.patch(`/sites/${other.slug}`, { brand: 'old' }).expect(422);
  });

  it("is not for one site's manager to change, nor a script's address to land on", async () => {
    await addBrand('chain');
    const manager = await foyer.apiAs('manager', [await foyer.addHotel({ brand: 'chain' })]);
    await manager.patch('/brands/chain', { name: 'Mine' }).expect(403);
    await foyer.api.patch('/brands/chain', { landingUrl: 'javascript:alert(1)' }).expect(422);
    await foyer.api.post('/brands', { slug: 'chain', name: 'Twin' }).expect(409);
  });
});

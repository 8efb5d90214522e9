import { buffer } from 'node:stream/consumers';
import * as argon2 from '@node-rs/argon2';
import * as bcrypt from '@node-rs/bcrypt';
import iconv from 'iconv-lite';
import { beforeAll, expect, test, vi } from 'vitest';
import { ZipFile } from 'yazl';
import { Database, sql } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { HOUR } from '#libs/runtime';
import { useFoyer } from '../support/foyer.js';
import { signIn } from '../support/staff.js';

const foyer = useFoyer();
const hash = bcrypt.hashSync('old secret', 4);

beforeAll(() => foyer.addPlan({ slug: 'gold', name: 'Gold Card' }));

const upload = (file: string | Buffer, query = '') =>
  foyer.api.post(`/members/import${query}`).type('text/csv').send(file);
const list = (prefix: string, rows: number, password = hash) =>
  `username,password,plan\n${Array.from({ length: rows }, (_, row) => `${prefix}${row},${password},gold\n`).join('')}`;
const named = (prefix: string) => foyer.api.items(`/members?search=${encodeURIComponent(prefix)}`);
const progress = (id: string) => foyer.api.ok('get', `/member-imports/${id}`);
const parts = (id: string) =>
  foyer.get(Database).read.all(sql`select * from member_import_parts where import_id = ${id}`);

test('a list as a spreadsheet saves it is committed before the reply', async () => {
  const text =
    'Loyalty list\r\n\r\nPLAN;E-Mail;First name;Surname;Password;Valid until;Notes\r\n' +
    'gold card;Anna@Example.com;Anna;Müller; a;31.12.2099;x\r\n;;;;;;\r\nGOLD;ben@example.com;;;b;;\r\n';
  const { status, body } = await upload(iconv.encode(text, 'utf-16le', { addBOM: true }), '?timeZone=Asia/Tokyo');
  expect([status, body]).toMatchObject([200, { status: 'done', total: 2, ignoredColumns: ['Notes'] }]);
  expect(await named('müller')).toMatchObject([
    { username: 'Anna@Example.com', name: 'Anna Müller', plan: 'gold', endsAt: '2099-12-31T15:00:00.000Z' },
  ]);
  const guest = (await foyer.addHotel()).guest();
  expect((await guest.logIn('member', { username: 'anna@example.com', password: ' a' })).status).toBe(303);
});

test('an xlsx workbook is imported with its numbers and dates as the spreadsheet shows them', async () => {
  const texts = (...all: string[]) => all.map((text) => `<c t="inlineStr"><is><t>${text}</t></is></c>`).join('');
  const [pin, lastDay] = ['<c s="1"><v>42</v></c>', '<c s="2"><v>73050</v></c>'];
  const contents = {
    'workbook.xml': '<workbook><sheets><sheet name="Members" r:id="sheet"/></sheets></workbook>',
    '_rels/workbook.xml.rels': `<Relationships>
      <Relationship Id="sheet" Type="/worksheet" Target="sheet.xml"/>
      <Relationship Id="styles" Type="/styles" Target="styles.xml"/></Relationships>`,
    'styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0000"/></numFmts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="14"/></cellXfs></styleSheet>`,
    'sheet.xml': `<worksheet><sheetData>
      <row>${texts('Member ID', 'Full name', 'Tier', 'Password', 'Expires')}</row>
      <row><c><v>7001234</v></c>${texts('Søren Ørsted', 'Gold Card')}${pin}${lastDay}</row></sheetData></worksheet>`,
  };
  const workbook = new ZipFile();
  for (const [path, xml] of Object.entries(contents)) workbook.addBuffer(Buffer.from(xml), `xl/${path}`);
  workbook.end();

  const { status, body } = await foyer.api
    .post('/members/import?timeZone=UTC')
    .type('application/vnd.openxmlformats-officedocument.spreadsheetml.sheet')
    .send(await buffer(workbook.outputStream));
  expect([status, body]).toMatchObject([200, { status: 'done', total: 1, encoding: 'xlsx' }]);
  expect(await named('7001234')).toMatchObject([
    { name: 'Søren Ørsted', plan: 'gold', endsAt: '2100-01-01T00:00:00.000Z' },
  ]);
  const guest = (await foyer.addHotel()).guest();
  expect((await guest.logIn('member', { username: '7001234', password: '0042' })).status).toBe(303);
});

test("bcrypt and Argon2 hashes let their members in, and give way to Foyer's own at the first login", async () => {
  const weak = await argon2.hash('old secret', { memoryCost: 64, timeCost: 1 });
  await upload(`login,password_hash\nhashed1,${hash}\nhashed2,"${weak}"\n`, '?plan=gold').expect(200);
  const hotel = await foyer.addHotel();
  for (const username of ['hashed1', 'hashed2']) {
    const guest = hotel.guest();
    expect((await guest.postLogin('member', { username, password: hash })).status).toBe(422);
    expect((await guest.postLogin('member', { username, password: 'old secret' })).status).toBe(303);
  }
  const stored = await foyer
    .get(Database)
    .read.all(sql`select password_hash from members where username like 'hashed%'`);
  expect(stored).toEqual(Array(2).fill({ passwordHash: expect.stringContaining('$argon2id$v=19$m=19456,t=2,p=1$') }));
});

test('errors are named by row and column, and nobody is added', async () => {
  await foyer.api.ok('post', '/members', { username: 'earlier', password: 'x', plan: 'gold' });
  const { status, body } = await upload(
    'Username,Password,Plan,Email,Expires\nfine,x,gold,,\nFINE,x,gold,,\nEarlier,x,gold,,\nb,,tin,nope,\n' +
      'c,x,gold,,01/02/2090\nd,$6$saltsalt$0123456789abcdefghij,gold,,\n',
  );
  expect(status).toBe(422);
  expect(body.detail.match(/Row \d, \w+/g)).toEqual(
    ['3, Username', '4, Username', '5, Password', '5, Email', '5, Plan', '6, Expires', '7, Password'].map(
      (at) => `Row ${at}`,
    ),
  );
  expect(await named('fine')).toEqual([]);
});

test('a file that is empty, lacks a column or is too large is refused with the cause', async () => {
  expect((await upload('username,password,plan\n')).body.detail).toContain('no members');
  expect((await upload('username,password\na,b\n')).body.detail).toContain('"plan"');
  expect((await upload('x').set('content-length', String(21 * 2 ** 20))).status).toBe(413);
});

test('a long list answers 202, and a restart in the middle shows nobody until all are there', async () => {
  const { status, body, headers } = await upload(`${list('long', 100)}${list('longer', 60, 'clear text').slice(23)}`);
  expect([status, headers.location]).toEqual([202, `/api/v1/member-imports/${body.id}`]);
  expect(JSON.stringify(await parts(body.id))).not.toMatch(/clear text|longer1/);

  const jobs = foyer.get(Jobs);
  await jobs.start();
  await vi.waitUntil(async () => (await progress(body.id)).done > 0, { interval: 5, timeout: 20_000 });
  await foyer.restart();
  expect(await progress(body.id)).toMatchObject({ status: 'running', total: 160 });
  expect(await named('long')).toEqual([]);
  const guest = (await foyer.addHotel()).guest();
  expect((await guest.postLogin('member', { username: 'long0', password: 'old secret' })).status).toBe(422);

  await foyer.settle(HOUR);
  expect(await named('long')).toHaveLength(160);
  expect(await parts(body.id)).toEqual([]);
});

test('a name that is taken while the import waits undoes all of it', async () => {
  const { body } = await upload(list('race', 150));
  await foyer.api.ok('post', '/members', { username: 'race140', password: 'x', plan: 'gold' });
  await foyer.settle();
  const { status, errors } = await progress(body.id);
  expect([status, Object.keys(errors)]).toEqual(['failed', ['Row 142, username']]);
  expect(await named('race')).toHaveLength(1);
  await upload(list('race', 100)).expect(200);
});

test('a preview adds nobody, and is dropped after an hour', async () => {
  const { body } = await upload(list('seen', 3, 'clear text'), '?preview=true');
  expect(body.status).toBe('ready');
  expect(JSON.stringify(body)).not.toContain('clear text');
  await foyer.settle(2 * HOUR);
  expect(await parts(body.id)).toEqual([]);
  await foyer.api.post(`/member-imports/${body.id}/start`).expect(409);
  expect(await named('seen')).toEqual([]);
});

test('the admin pages show errors, then a preview with the guessed encoding, then the result', async () => {
  const manager = await signIn(foyer, 'manager');
  const send = (plan: string) => {
    const bytes = iconv.encode(`username;password;plan;name\nolga;x;${plan};Ольга Петровна Иванова\n`, 'windows-1251');
    return manager.act('/admin/members/import', { file: new File([new Uint8Array(bytes)], 'list.csv') });
  };
  expect((await send('tin')).text).toMatch(/Row 2, plan ?No plan on offer/);
  const preview = await send('gold');
  expect(preview.text).toMatch(/Read as windows-1251.*Ольга Петровна/);
  expect(await named('olga')).toEqual([]);
  expect((await (await preview.submit('Add 1 member')).follow()).text).toContain('1 member added');
  expect(await named('иванова')).toHaveLength(1);
});

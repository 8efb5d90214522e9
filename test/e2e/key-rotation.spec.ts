import { chownSync, existsSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { TOTP } from 'otpauth';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { Database, identifier, sql } from '#libs/database';
import { KeyRotation } from '#libs/key-rotation';
import { Consents } from '#libs/member-self-service';
import { HOUR, MINUTE, Settings } from '#libs/runtime';
import { Keyring, openKeyring, sealedPlaces } from '#libs/secrets';
import { Sites } from '#libs/sites';
import { SecondStep, type StaffMember } from '#libs/staff';
import { Codes } from '#libs/vouchers';
import { makeEveryRecord } from '../releases/every-record.js';
import { runFoyer } from '../support/foyer-process.js';
import { owner, TestFoyer, useFoyer } from '../support/foyer.js';
import type { Hotel } from '../support/hotel.js';
import { useInbox } from '../support/smtp.js';
import { addStaff, newBrowser, typePassword } from '../support/staff.js';
import { codeOn, useShop } from '../support/stripe-shop.js';
import { useStripe } from '../support/stripe.js';
import { makeVoucher, makeVouchers } from '../support/vouchers.js';

const FIRST = { FOYER_SECRET_KEY: 'the key that leaks, of thirty-two or more' };
const NEXT = 'the next key, also of thirty-two or more';
const listed = Object.values(sealedPlaces)
  .flatMap((place) => place?.columns.map((column) => `${place.table}.${column}`) ?? [])
  .sort();

async function rotate(foyer: TestFoyer, key = NEXT) {
  const result = await runFoyer(['secret-key', 'rotate'], foyer.environment, `${key}\n`);
  if (result.stdout) foyer.environment.FOYER_SECRET_KEY &&= key;
  return result;
}

/** What someone with today's secret key and a backup would keep. */
const leak = (foyer: TestFoyer) => openKeyring(foyer.get(Database), Settings.from(foyer.environment), foyer.clock);

function schemaOf(db: Database) {
  return db.read.all<{ owner: string; name: string }>(
    db.engine === 'postgres'
      ? sql`select table_name as owner, column_name as name from information_schema.columns where table_schema = 'public'`
      : sql`select t.name as owner, c.name from sqlite_schema t, pragma_table_info(t.name) c where t.type = 'table'`,
  );
}

/** Looks into every cell, so that it also finds what a column of another name or a job's payload holds. */
async function columnsSealedWith(foyer: TestFoyer, keyId: number) {
  const [db, shape] = [foyer.get(Database), new RegExp(`(^|")${keyId}\\.[\\w-]{38,}`)];
  const found = [];
  for (const { owner: table, name } of await schemaOf(db)) {
    const cells = await db.read.all<{ cell: unknown }>(
      sql`select ${identifier(`${table}.${name}`)} as cell from ${identifier(table)}`,
    );
    if (cells.some(({ cell }) => typeof cell === 'string' && shape.test(cell))) found.push(`${table}.${name}`);
  }
  return found.sort();
}

async function serving(environment: Record<string, string> = FIRST) {
  const foyer = await new TestFoyer().start(environment);
  onTestFinished(() => foyer.stop());
  const [hotel, voucher] = [await foyer.addHotel(), await makeVoucher(foyer)];
  const logIn = async (code = voucher.code) => (await hotel.guest().logIn('voucher', { code })).status;
  return { foyer, hotel, voucher, logIn };
}

describe('a rotation beside a server that has every kind of record', () => {
  const [inbox, stripe] = [useInbox(), useStripe()];
  const foyer: TestFoyer = useFoyer(async () => ({
    ...FIRST,
    ...(await inbox.start()),
    ...(await stripe.start(foyer)),
  }));
  let known: Awaited<ReturnType<typeof makeEveryRecord>>;
  let hotel: Hotel;
  let leaked: Keyring;
  let sealedBefore: string[];
  let recovery: { person: StaffMember; code: string };

  beforeAll(async () => {
    known = await makeEveryRecord(foyer, stripe, inbox);
    hotel = foyer.hotels.find(({ slug }) => slug === known.site)!;
    const [webhook] = await foyer.api.items('/webhooks');
    await foyer.api.ok('post', `/webhooks/${webhook.id}/secret`);
    const { codes, recoveryDigests } = foyer.get(SecondStep).newRecoveryCodes();
    recovery = { person: { ...(await addStaff(foyer, 'desk')), recoveryDigests }, code: codes[0]! };
    [leaked, sealedBefore] = [await leak(foyer), await columnsSealedWith(foyer, 1)];
    expect(await rotate(foyer)).toMatchObject({ code: 0, stdout: expect.stringContaining('new data key: 1.') });
  });

  test('knows every sealed column, and leaves nothing under the old key', async () => {
    const named = (await schemaOf(foyer.get(Database))).filter(({ name }) => name.startsWith('sealed_'));
    expect(named.map(({ owner: table, name }) => `${table}.${name}`).sort()).toEqual(listed);
    expect(sealedBefore).toEqual(listed);
    expect(await columnsSealedWith(foyer, 1)).toEqual([]);
    expect(await columnsSealedWith(foyer, 2)).toEqual(listed);
  });

  test('leaves the leaked keys unable to open, find or sign anything', async () => {
    const { sealedSecrets } = await foyer.get(Sites).byId((await foyer.addHotel()).id);
    expect(() => leaked.unseal('gateway', sealedSecrets.replace(/^2/, '1'))).toThrow();

    const codes = [known.unusedCode, (await makeVoucher(foyer)).code];
    const digestsUnder = (keyring: Keyring) =>
      codes.map((code) => keyring.currentDigest('voucher', code.replaceAll('-', '')).slice(0, 22));
    const foundBy = (keyring: Keyring) =>
      foyer.get(Database).read.all(sql`select id from vouchers where digest in (${digestsUnder(keyring)})`);
    expect([(await foundBy(leaked)).length, (await foundBy(foyer.get(Keyring))).length]).toEqual([0, 2]);

    const forged = leaked.sign('ticket', {}, foyer.clock.now() + HOUR);
    expect([leaked.verify('ticket', forged), foyer.get(Keyring).verify('ticket', forged)]).toEqual([{}, undefined]);
  });

  test('keeps the links that withdraw consent', () => {
    const mailed = leaked.sign('consent', 'a member', foyer.clock.now() + HOUR);
    expect(foyer.get(Consents).memberIdIn(mailed)).toBe('a member');
  });

  test('ends the links to status pages, while their devices stay online and get new ones', async () => {
    const guest = hotel.guest({ mac: known.online.mac });
    expect((await guest.get(known.online.statusPath)).text).not.toContain('23 hours');
    expect((await (await guest.arrive()).follow()).text).toContain('23 hours');
    expect(guest.online).toBe(true);
  });

  test('keeps vouchers, members, rooms and recovery codes working, without a restart', async () => {
    const { username, password } = known.member;
    for (const [method, fields] of [
      ['voucher', { code: known.unusedCode }],
      ['member', { username, password }],
      ['room', { room: known.room.room, surname: known.room.name }],
    ] as const)
      expect((await hotel.guest().logIn(method, fields)).status, method).toBe(303);
    const accept = foyer.get(Database).write((tx) => foyer.get(SecondStep).accept(tx, recovery.person, recovery.code));
    expect(await accept).toBe(true);
  });

  test('lets only the new key start Foyer, with its staff, waiting work and audit log whole', async () => {
    expect((await runFoyer(['audit', 'verify'], { ...foyer.environment, ...FIRST })).stderr).toContain(
      'another secret key',
    );
    await foyer.restart();
    const { email, password, totpSecret, cookie } = known.staff;
    const [open, fresh] = [newBrowser(foyer), newBrowser(foyer)];
    open.cookies.set('foyer_session', cookie);
    const secondStep = await (await typePassword(foyer, email, password, fresh)).follow();
    const code = new TOTP({ secret: totpSecret }).generate({ timestamp: foyer.clock.now() });
    await secondStep.submit('Continue', { code });
    for (const browser of [open, fresh]) expect((await browser.get('/admin/account')).status).toBe(200);

    inbox.refusal = undefined;
    await foyer.api.ok('post', `/member-imports/${known.unfinished.importId}/start`);
    await foyer.api.get(`/members/${known.unfinished.importedName}`).expect(200);
    await foyer.settle(5 * MINUTE);
    expect(inbox.to(known.unfinished.mailTo)).toHaveLength(1);
    expect(await foyer.api.items('/audit?action=secret-key.rotated')).toHaveLength(1);
    expect(await runFoyer(['audit', 'verify'], foyer.environment)).toMatchObject({ code: 0 });
  });
});

describe('links that must outlive a rotation', () => {
  const { foyer, atCheckout } = useShop();

  test('a guest who was paying meanwhile gets the code, but the old key opens no later order', async () => {
    const [paying, leaked] = [await atCheckout(), await leak(foyer)];
    expect(await rotate(foyer)).toMatchObject({ code: 0 });
    await paying.account.pay(paying.id);
    expect(codeOn(await paying.comeBack())).toBeDefined();

    foyer.clock.advance(MINUTE);
    const later = await atCheckout();
    await later.account.pay(later.id);
    expect(codeOn(await later.comeBack())).toBeDefined();
    const forged = leaked.sign('order', { id: (await later.orders())[0].id }, foyer.clock.now() + HOUR);
    expect(codeOn(await later.guest.get(`/login/${later.hotel.slug}/order?order=${forged}`))).toBeUndefined();
  });
});

test('a rotation that was cut off after its first commit stops nothing, and the server finishes it', async () => {
  const { foyer, voucher, logIn } = await serving();
  const redeemBy = new Date(foyer.clock.now() + HOUR).toISOString();
  const word = { plan: await foyer.addPlan(), format: 'word', word: 'SAMPLEWORD', devices: 5, redeemBy };
  await makeVoucher(foyer, word);
  await foyer.get(KeyRotation).announce(owner, NEXT);
  foyer.environment.FOYER_SECRET_KEY = NEXT;
  await foyer.restart();
  expect([await logIn(), await columnsSealedWith(foyer, 2)]).toEqual([303, []]);

  await foyer.get(KeyRotation).switchOver();
  // A code under the old key is still found, and still taken.
  expect(await logIn(word.word)).toBe(303);
  const twin = await foyer.api.post('/voucher-batches', { name: 'Twin', count: 1, ...word });
  expect(twin.body.errors).toMatchObject([{ field: 'word' }]);
  const codes = foyer.get(Codes);
  const minted = [codes.chosen(voucher.code), codes.mint('standard', 10)];
  expect(await foyer.get(Database).write((tx) => codes.untaken(tx, minted))).toEqual([minted[1]]);

  await foyer.settle(5 * MINUTE);
  expect(await columnsSealedWith(foyer, 1)).toEqual([]);
});

test('a damaged value is named and left, the rest is done, and a second rotation works as the first', async () => {
  const { foyer, voucher, logIn } = await serving();
  const many = await makeVouchers(foyer, { count: 450 });
  await foyer
    .get(Database)
    .write((tx) => tx.run(sql`update vouchers set sealed_code = '1.x' where id = ${voucher.id}`));
  expect(await rotate(foyer, FIRST.FOYER_SECRET_KEY)).toMatchObject({ code: 1, stdout: '' });
  for (const key of [NEXT, `${NEXT} again`]) {
    expect(await rotate(foyer, key)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Encrypted anew: 451.'),
      stderr: expect.stringContaining('1 in vouchers.sealed_code'),
    });
  }
  expect([await logIn(), await logIn(many.at(-1)!.code)]).toEqual([303, 303]);
});

test('a generated key is replaced in its file, even across a crash', async () => {
  const { foyer, logIn } = await serving({ FOYER_DATABASE_URL: '', FOYER_SECRET_KEY: '' });
  const file = join(foyer.environment.FOYER_DATA_DIR!, 'secret.key');
  const old = readFileSync(file, 'utf8');
  if (process.getuid?.() === 0) chownSync(file, 4242, 4242);
  const { uid } = statSync(file);
  const aside = /kept as (.*)\.$/m.exec((await rotate(foyer)).stdout)![1]!;
  const next = readFileSync(file, 'utf8');
  expect([readFileSync(aside, 'utf8'), next === old, statSync(file).uid]).toEqual([old, false, uid]);

  // As the files stand between the commit and the renaming.
  const stored = await foyer.get(Database).read.one<{ salt: string }>(sql`select salt from data_keys`);
  const draft = `${file}.next-${stored!.salt}`;
  renameSync(file, draft);
  writeFileSync(file, old);
  await foyer.restart();
  expect([readFileSync(file, 'utf8'), existsSync(draft), await logIn()]).toEqual([next, false, 303]);
});

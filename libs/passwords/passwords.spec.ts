import * as argon2 from '@node-rs/argon2';
import * as bcrypt from '@node-rs/bcrypt';
import { expect, test } from 'vitest';
import { Unavailable } from '#libs/problems';
import { hashFault, MAX_WAITING_HASHES, needsRehash, Passwords } from './index.js';

const passwords = new Passwords();

test('a password of any characters verifies however its accents were composed, and no other does', async () => {
  const hash = await passwords.hash('caf\u00e9 密码 🔑');
  expect(hash).toMatch(/^\$argon2id\$v=19\$m=19456,t=2,p=1\$/);
  expect(needsRehash(hash)).toBe(false);
  expect(await passwords.verify(hash, 'cafe\u0301 密码 🔑')).toBe(true);
  expect(await passwords.verify(hash, 'cafe 密码 🔑')).toBe(false);
});

test('hashes from other systems verify against the password as typed, and ask to be replaced', async () => {
  const typed = 'ﬁne cafe\u0301';
  const blowfish = await bcrypt.hash(typed, 4);
  for (const hash of [blowfish, blowfish.replace('$2b$', '$2y$'), await argon2.hash(typed, { memoryCost: 64 })]) {
    expect(hashFault(hash)).toBeUndefined();
    expect([await passwords.verify(hash, typed), await passwords.verify(hash, 'other')]).toEqual([true, false]);
    expect(needsRehash(hash)).toBe(true);
  }
});

test('a hash that would cost too much to check, or is none, is refused', async () => {
  const greedy = `$argon2id$v=19$m=4194304,t=2,p=1$${'A'.repeat(22)}$${'A'.repeat(43)}`;
  expect(hashFault(greedy)).toContain('at most 64 MiB');
  expect(hashFault(`$2b$31$${'a'.repeat(53)}`)).toContain('from 4 to 14');
  expect(hashFault('5f4dcc3b5aa765d61d8327deb882cf99')).toContain('not a bcrypt or Argon2 hash');
  expect([await passwords.verify(greedy, ''), await passwords.verify(undefined, '')]).toEqual([false, false]);
});

test('a login goes ahead of an import that was there first', async () => {
  let imported = 0;
  const rows = Array.from({ length: 40 }, () => passwords.hashInBulk('row').then(() => imported++));
  await passwords.verify(undefined, 'guess');
  expect(imported).toBeLessThan(rows.length);
  await Promise.all(rows);
});

test('a full queue refuses instead of growing', async () => {
  const cheap = await argon2.hash('secret', { memoryCost: 8, timeCost: 1 });
  const tries = Array.from({ length: 2 * MAX_WAITING_HASHES }, () => passwords.verify(cheap, 'secret'));
  const results = await Promise.allSettled(tries);
  expect(results[MAX_WAITING_HASHES - 1]).toEqual({ status: 'fulfilled', value: true });
  expect(results.at(-1)).toEqual({ status: 'rejected', reason: expect.any(Unavailable) });
});

import { createSecretKey, scryptSync, type KeyObject } from 'node:crypto';
import { sql, type Database, type Reader } from '#libs/database';
import { CannotStart, newToken, type Clock, type Settings } from '#libs/runtime';
import { decrypt, encrypt } from './cipher.js';
import { Keyring, type KeyUse, type Materials } from './keyring.js';
import { adoptSecretKey, generateSecretKey, readSecretKey, secretKeyFile } from './secret-key.js';

/** A data key as the database holds it: encrypted under the operator's secret key, with a salt that all rows share. */
export interface WrappedKey {
  id: number;
  salt: string;
  wrapped: string;
}
type StoredKeys = [WrappedKey & KeyUse, ...(WrappedKey & KeyUse)[]];

/** The secret key may be a phrase that a person chose, so it is stretched. */
function wrappingKey(secretKey: string, salt: string): KeyObject {
  return createSecretKey(scryptSync(secretKey, salt, 32));
}

export function wrapKeys(materials: Materials, secretKey: string, salt: string): WrappedKey[] {
  const key = wrappingKey(secretKey, salt);
  return materials.map((material, index) => ({ id: index + 1, salt, wrapped: encrypt(key, material) }));
}

export function unwrapKeys([first, ...later]: StoredKeys, settings: Settings): Materials {
  adoptSecretKey(settings, first.salt);
  try {
    const key = wrappingKey(readSecretKey(settings) ?? '', first.salt);
    return [decrypt(key, first.wrapped), ...later.map(({ wrapped }) => decrypt(key, wrapped))];
  } catch {
    throw new CannotStart(
      `This database was made with another secret key. Set FOYER_SECRET_KEY to that key, or put it back in ${secretKeyFile(settings)}.`,
    );
  }
}

export async function storedKeys(reader: Reader): Promise<StoredKeys | undefined> {
  const [first, ...later] = await reader.all<WrappedKey & KeyUse>(sql`select * from data_keys order by id`);
  return first && [first, ...later];
}

export async function openKeyring(db: Database, settings: Settings, clock: Clock): Promise<Keyring> {
  const stored = await storedKeys(db.read);
  if (stored) {
    const materials = unwrapKeys(stored, settings);
    const keyring = new Keyring(materials[0], clock);
    keyring.learn(materials);
    keyring.follow(stored);
    return keyring;
  }

  const salt = newToken();
  const wrapped = encrypt(wrappingKey(readSecretKey(settings) ?? generateSecretKey(settings), salt), newToken());
  await db.write((tx) =>
    tx.run(sql`insert into data_keys values (1, ${salt}, ${wrapped}, ${clock.now()}) on conflict do nothing`),
  );
  return openKeyring(db, settings, clock);
}

import { createSecretKey, scryptSync, type KeyObject } from 'node:crypto';
import { sql, type Database, type Reader, type Transaction } from '#libs/database';
import { found } from '#libs/problems';
import { CannotStart, newToken, type Clock, type Settings } from '#libs/runtime';
import { decrypt, encrypt } from './cipher.js';
import { Keyring } from './keyring.js';
import { generateSecretKey, readSecretKey, secretKeyFile } from './secret-key.js';

/** The random key behind everything that Foyer encrypts or signs, itself encrypted under the operator's secret key. */
interface WrappedKey {
  salt: string;
  wrapped: string;
}

/** The secret key may be a phrase that a person chose, so it is stretched. */
function wrappingKey(secretKey: string, salt: string): KeyObject {
  return createSecretKey(scryptSync(secretKey, salt, 32));
}

function wrap(dataKey: string, secretKey: string): WrappedKey {
  const salt = newToken();
  return { salt, wrapped: encrypt(wrappingKey(secretKey, salt), dataKey) };
}

function unwrap({ salt, wrapped }: WrappedKey, settings: Settings): string {
  try {
    return decrypt(wrappingKey(readSecretKey(settings) ?? '', salt), wrapped);
  } catch {
    throw new CannotStart(
      `This database was made with another secret key. Set FOYER_SECRET_KEY to that key, or put it back in ${secretKeyFile(settings)}.`,
    );
  }
}

function storedKey(reader: Reader): Promise<WrappedKey | undefined> {
  return reader.one<WrappedKey>(sql`select salt, wrapped from data_keys where id = 1`);
}

export async function openKeyring(db: Database, settings: Settings, clock: Clock): Promise<Keyring> {
  const stored = await storedKey(db.read);
  if (stored) return new Keyring(Buffer.from(unwrap(stored, settings), 'base64url'), clock);

  const { salt, wrapped } = wrap(newToken(), readSecretKey(settings) ?? generateSecretKey(settings));
  await db.write((tx) => tx.run(sql`insert into data_keys values (1, ${salt}, ${wrapped}) on conflict do nothing`));
  return openKeyring(db, settings, clock);
}

/** Encrypts the data key under another secret key. Running servers hold the data key already, and are not disturbed. */
export async function rewrapDataKey(tx: Transaction, settings: Settings, newSecretKey: string): Promise<void> {
  await tx.lock('data-key');
  const { salt, wrapped } = wrap(unwrap(found(await storedKey(tx), 'data key'), settings), newSecretKey);
  await tx.run(sql`update data_keys set salt = ${salt}, wrapped = ${wrapped} where id = 1`);
}

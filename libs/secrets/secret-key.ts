import {
  chownSync,
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { newToken, type Settings } from '#libs/runtime';

export function secretKeyFile(settings: Settings): string {
  return join(settings.values.dataDir, 'secret.key');
}

/** FOYER_SECRET_KEY, or else the key kept in the data directory. */
export function readSecretKey(settings: Settings): string | undefined {
  const file = secretKeyFile(settings);
  return settings.values.secretKey ?? (existsSync(file) ? readFileSync(file, 'utf8').trim() : undefined);
}

export function generateSecretKey(settings: Settings): string {
  const file = secretKeyFile(settings);
  const draft = `${file}.${process.pid}`;
  writeFileSync(draft, `${newToken()}\n`, { mode: 0o600, flush: true });
  try {
    // A link appears whole or fails, so two processes that start together end up with one key.
    linkSync(draft, file);
  } catch (error) {
    if (!existsSync(file)) throw error;
  } finally {
    rmSync(draft);
  }
  return readFileSync(file, 'utf8').trim();
}

const nextKeyFile = (settings: Settings, salt: string): string => `${secretKeyFile(settings)}.next-${salt}`;

/** Puts a new key on disk before the database needs it. It is named by the salt that the database will then have. */
export function draftSecretKey(settings: Settings, salt: string, key: string): void {
  writeFileSync(nextKeyFile(settings, salt), `${key}\n`, { mode: 0o600, flush: true });
  if (process.platform === 'win32') return;
  // Written by root, the key would otherwise be unreadable to the server at its next start.
  const { uid, gid } = statSync(secretKeyFile(settings));
  if (process.getuid?.() === 0) chownSync(nextKeyFile(settings, salt), uid, gid);
  // A new file's name outlasts a power cut only once its folder is flushed.
  const folder = openSync(settings.values.dataDir, 'r');
  fsyncSync(folder);
  closeSync(folder);
}

/** Puts the draft for this salt in place, if there is one. So any start mends a rotation that was cut off after its commit. */
export function adoptSecretKey(settings: Settings, salt: string): void {
  try {
    renameSync(nextKeyFile(settings, salt), secretKeyFile(settings));
  } catch (error) {
    if (existsSync(nextKeyFile(settings, salt))) throw error;
  }
}

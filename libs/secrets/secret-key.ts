import { existsSync, linkSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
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

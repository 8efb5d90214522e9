import { renameSync, writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { Command } from 'commander';
import { Audit } from '#libs/audit';
import { Database } from '#libs/database';
import { Malformed } from '#libs/problems';
import { newToken, Settings } from '#libs/runtime';
import { rewrapDataKey, secretKeyFile } from '#libs/secrets';
import { operator, useServices } from './services.js';

async function keyFromInput(): Promise<string> {
  const key = process.stdin.isTTY ? '' : (await text(process.stdin)).trim();
  if (key.length < 32) throw new Malformed('Give the new key, of 32 characters or more, on standard input.');
  return key;
}

export function secretKeyCommand(): Command {
  const command = new Command('secret-key').description('the key that opens the database');
  command
    .command('rotate')
    .description('change it: to a generated one, or, where FOYER_SECRET_KEY is set, to the one on standard input')
    .action(() =>
      useServices(async (services) => {
        const settings = services.get(Settings);
        const file = settings.values.secretKey ? undefined : secretKeyFile(settings);
        const key = file ? newToken() : await keyFromInput();
        // On disk before the database needs it, so that a crash in between loses neither key.
        if (file) writeFileSync(`${file}.new`, `${key}\n`, { mode: 0o600, flush: true });
        await services.get(Database).write(async (tx) => {
          await rewrapDataKey(tx, settings, key);
          await services.get(Audit).record(tx, operator, { action: 'secret-key.rotated' });
        });
        if (file) renameSync(`${file}.new`, file);
        console.log(
          file
            ? `The new key is in ${file}.`
            : 'Set FOYER_SECRET_KEY to the new key on every node before its next start.',
        );
        console.log('Backups made until now open only with the old key.');
      }),
    );
  return command;
}

import { copyFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { Command } from 'commander';
import { KeyRotation } from '#libs/key-rotation';
import { Conflict, Malformed } from '#libs/problems';
import { newToken, Settings } from '#libs/runtime';
import { secretKeyFile } from '#libs/secrets';
import { operator, useServices } from './services.js';

async function rotateVariable(rotation: KeyRotation, oldKey: string): Promise<void> {
  const key = process.stdin.isTTY ? '' : (await text(process.stdin)).trim();
  if (key.length < 32) throw new Malformed('Give the new key, of 32 characters or more, on standard input.');
  if (key === oldKey) throw new Malformed('That is the key in use. Give a new one.');
  await rotation.announce(operator, key);
  console.log('Set FOYER_SECRET_KEY to the new key on every node before its next start.');
  console.log('Backups made until now open only with the old key.');
}

async function rotateFile(rotation: KeyRotation, file: string): Promise<void> {
  const aside = `${file}.before-${new Date().toISOString().replace(/\D/g, '')}`;
  copyFileSync(file, aside);
  await rotation.announce(operator, newToken());
  console.log(`The new key is in ${file}.`);
  console.log(`Backups made until now open only with the old key, which is kept as ${aside}.`);
}

async function finish(rotation: KeyRotation): Promise<void> {
  const { answered, silent } = await rotation.switchOver();
  console.log(`Running nodes that now use the new data key: ${answered}.`);
  if (silent > 0) console.log(`Nodes that did not answer: ${silent}. They take it when they reach the database.`);
  console.log('Encrypting the stored secrets anew…');
  const { resealed, unreadable } = await rotation.reseal();
  console.log(`Encrypted anew: ${resealed}.`);
  const damaged = Object.entries(unreadable).map(([column, count]) => `${count} in ${column}`);
  if (damaged.length > 0) throw new Conflict(`Some values are damaged, and stay as they were: ${damaged.join(', ')}.`);
}

export function secretKeyCommand(): Command {
  const command = new Command('secret-key').description('the key that opens the database');
  command
    .command('rotate')
    .description('change it: to a generated one, or, where FOYER_SECRET_KEY is set, to the one on standard input')
    .action(() =>
      useServices(async (services) => {
        const [settings, rotation] = [services.get(Settings), services.get(KeyRotation)];
        const { secretKey } = settings.values;
        await (secretKey ? rotateVariable(rotation, secretKey) : rotateFile(rotation, secretKeyFile(settings)));
        await finish(rotation);
      }),
    );
  command
    .command('finish')
    .description('complete a rotation that was cut off, with the new key')
    .action(() => useServices((services) => finish(services.get(KeyRotation))));
  return command;
}

import { Command } from 'commander';
import { Backups } from '#libs/backups';
import { Malformed } from '#libs/problems';
import { Log, Settings } from '#libs/runtime';
import { readSecretKey, secretKeyFile } from '#libs/secrets';

/** These open the database by themselves: a restore must work when the one in place is damaged or gone. */
function open(): { settings: Settings; backups: Backups; key: string } {
  const settings = Settings.from(process.env);
  const key = settings.values.secretKey ? 'FOYER_SECRET_KEY' : secretKeyFile(settings);
  return { settings, key, backups: new Backups(settings, Log.to('stderr', 'warn')) };
}

export function backupCommand(): Command {
  return new Command('backup')
    .description('write the whole database to one file, while Foyer serves')
    .argument('<file>')
    .action(async (file: string) => {
      const { backups, key } = open();
      await backups.backUp(file);
      console.log(`Wrote ${file}. It opens only with the secret key in ${key}, which you must keep apart from it.`);
    });
}

export function restoreCommand(): Command {
  return new Command('restore')
    .description('replace the database with a backup; stop Foyer first')
    .argument('<file>')
    .action(async (file: string) => {
      const aside = await open().backups.restore(file);
      console.log(`Restored ${file}.${aside ? ` What it replaced is kept as ${aside}.` : ''}`);
    });
}

export function moveCommand(): Command {
  return new Command('move-to-postgres')
    .description('copy the SQLite database into an empty PostgreSQL one, and verify the copy; stop Foyer first')
    .argument('<url>', 'postgres://user:password@host/database')
    .action(async (url: string) => {
      const { settings, backups, key } = open();
      const secretKey = readSecretKey(settings);
      if (!secretKey) throw new Malformed(`There is no secret key in ${key}, and FOYER_SECRET_KEY is not set.`);
      const rows = await backups.moveTo(Settings.from({ FOYER_DATABASE_URL: url, FOYER_SECRET_KEY: secretKey }));
      console.log(
        `Copied ${rows} rows, and read each one back. Now start Foyer with FOYER_DATABASE_URL set to that address.`,
      );
      if (!settings.values.secretKey) console.log(`Set FOYER_SECRET_KEY to the text in ${key}.`);
    });
}

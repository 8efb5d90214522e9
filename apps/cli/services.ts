import type { INestApplicationContext } from '@nestjs/common';
import { Actor } from '#libs/authority';
import { Clock, Log, Settings } from '#libs/runtime';
import { withServices } from '../server/services.js';

/** Whoever can run the command can read the secret key, and so holds every right. */
export const operator = Actor.system('cli');

/** Opens the installation that the environment names, migrating it first. Standard output is left to the command. */
export function useServices<T>(work: (services: INestApplicationContext) => Promise<T>): Promise<T> {
  return withServices(
    { settings: Settings.from(process.env), log: Log.to('stderr', 'warn'), clock: new Clock() },
    work,
  );
}

import { Command } from 'commander';
import { errorCode, isOutage } from '#libs/database';
import { CannotStart, version } from '#libs/runtime';
import { Problem } from '#libs/problems';
import { commands } from './commands.js';

const program = new Command('foyer')
  .description("A hotel chain's guest Wi-Fi login for ANTlabs InnGate gateways. Settings come from FOYER_* variables.")
  .version(version);
for (const command of commands) program.addCommand(command());

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CannotStart || error instanceof Problem) console.error(error.message);
  else if (error instanceof Error && isOutage(error))
    console.error(`Foyer lost its database, or a disk is full: ${error.message || errorCode(error)}`);
  else throw error;
  process.exitCode = 1;
}

import { Command } from 'commander';
import { Verifier } from '#libs/audit';
import { checkRequest } from '#libs/audit-log';
import { parse } from '#libs/problems';
import { useServices } from './services.js';

export function auditCommand(): Command {
  const command = new Command('audit').description('the audit log');
  command
    .command('verify')
    .description('check the seal, and name the first entry that was altered, removed or inserted')
    .option('--head <head>', 'a head from the server\'s log ("audit sealed"), to detect a cut-off end')
    .action(async (options: { head?: string }) => {
      const expected = parse(checkRequest, options).head;
      const { entries, head, fault } = await useServices((services) => services.get(Verifier).verify(expected));
      console.log(
        fault
          ? `The audit log does not verify. ${fault.message}`
          : `The audit log is intact. Sealed entries: ${entries}. Head: ${head}`,
      );
      if (fault) process.exitCode = 1;
    });
  return command;
}

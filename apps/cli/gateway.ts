import { Command } from 'commander';
import { GatewayCheck, RawCalls, type Finding } from '#libs/gateways';
import { Malformed } from '#libs/problems';
import { operator, useServices } from './services.js';

function print({ check, status, detail, remedy }: Finding): void {
  console.log(`${(status === 'failed' ? 'FAILED' : status).padEnd(8)} ${check}: ${detail}`);
  if (remedy) console.log(`${''.padEnd(8)} To mend: ${remedy}`);
}

function argumentsIn(pairs: string[]): Record<string, string> {
  return Object.fromEntries(
    pairs.map((pair, position) => {
      const equals = pair.indexOf('=');
      // It may be a password, so it is named by its place.
      if (equals < 1) throw new Malformed(`Argument ${position + 1} after the module must have the form key=value.`);
      return [pair.slice(0, equals), pair.slice(equals + 1)];
    }),
  );
}

export function gatewayCommand(): Command {
  const command = new Command('gateway').description("talk to a site's gateway");
  command
    .command('check <site>')
    .description('test all that a login needs, and say how to mend what fails')
    .action((site: string) =>
      useServices(async (services) => {
        const { passed, findings } = await services.get(GatewayCheck).run(operator, site);
        findings.forEach(print);
        if (!passed) process.exitCode = 1;
      }),
    );
  command
    .command('call <site> <op> [key=value...]')
    .description('call one API module and print its reply, with secrets hidden')
    .action((site: string, op: string, pairs: string[]) =>
      useServices(async (services) => {
        const reply = await services.get(RawCalls).call(operator, site, op, argumentsIn(pairs));
        for (const [key, value] of Object.entries(reply)) console.log(`${key} = ${value}`);
      }),
    );
  return command;
}

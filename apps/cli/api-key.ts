import { Command, Option } from 'commander';
import { z } from 'zod';
import { ApiKeys } from '#libs/api-keys';
import { roles, type Role } from '#libs/authority';
import { everyItem } from '#libs/database';
import { field, parse } from '#libs/problems';
import { Sites } from '#libs/sites';
import { operator, useServices } from './services.js';
import { checkSiteOption } from './site-option.js';

export function apiKeyCommand(): Command {
  const command = new Command('api-key').description('keys for the REST API');
  command
    .command('create')
    .description('make a key and print it, this once')
    .requiredOption('--name <name>', 'what the key is for')
    .addOption(new Option('--role <role>', 'what it may do').choices(roles).default('owner'))
    .option('--site <slug...>', 'where it may do so (default: everywhere)')
    .action((options: { name: string; role: Role; site?: string[] }) =>
      useServices(async (services) => {
        const { name } = parse(z.object({ name: field.line(100) }), options);
        checkSiteOption(options);
        const siteIds = await services.get(Sites).scopeOf(options.site, 'site');
        console.log((await services.get(ApiKeys).create(operator, { name, role: options.role, siteIds })).key);
      }),
    );
  command
    .command('list')
    .description('list the keys')
    .action(() =>
      useServices(async (services) => {
        for await (const { id, hint, role, name, revokedAt } of everyItem((page) =>
          services.get(ApiKeys).list(operator, page),
        )) {
          console.log([id, `…${hint}`, revokedAt === null ? role : 'revoked', name].join('\t'));
        }
      }),
    );
  command
    .command('revoke <id>')
    .description('end a key for good')
    .action((id: string) => useServices(async (services) => void (await services.get(ApiKeys).revoke(operator, id))));
  return command;
}

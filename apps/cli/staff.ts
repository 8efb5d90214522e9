import { Command, Option } from 'commander';
import { z } from 'zod';
import { roles, type Role } from '#libs/authority';
import { field, parse } from '#libs/problems';
import { Sites } from '#libs/sites';
import { newOwner, Staff } from '#libs/staff';
import { readPassword } from './read-password.js';
import { operator, useServices } from './services.js';
import { checkSiteOption } from './site-option.js';

async function create(options: { email: string; name?: string; role: Role; site?: string[] }): Promise<void> {
  const { email, name = email } = parse(z.object({ email: field.email, name: field.line(100).optional() }), options);
  checkSiteOption(options);
  const { password } = parse(newOwner.pick({ password: true }), { password: await readPassword() });
  await useServices(async (services) => {
    const siteIds = await services.get(Sites).scopeOf(options.site, 'site');
    await services.get(Staff).create(operator, { email, name, role: options.role, siteIds }, password);
    console.log(`${email} can now sign in at /admin, as ${options.role}.`);
  });
}

function reset(options: { email: string; twoSteps?: boolean }): Promise<void> {
  return useServices(async (services) => {
    const staff = services.get(Staff);
    const { id } = await staff.withEmail(operator, parse(z.object({ email: field.email }), options).email);
    if (options.twoSteps) await staff.resetTwoSteps(operator, id);
    console.log((await staff.newLink(operator, id)).url);
  });
}

export function staffCommand(): Command {
  const command = new Command('staff').description('people who use the admin pages');
  command
    .command('create')
    .description('add a person, with a password from the terminal or standard input')
    .requiredOption('--email <address>', 'what they sign in with')
    .addOption(new Option('--role <role>', 'what they may do').choices(roles).makeOptionMandatory())
    .option('--site <slug...>', 'where they may do so (default: everywhere)')
    .option('--name <name>', 'how the pages name them (default: the address)')
    .action(create);
  command
    .command('reset')
    .description('print a link by which a person chooses a new password')
    .requiredOption('--email <address>', 'whose')
    .option('--two-steps', 'remove their second step too')
    .action(reset);
  return command;
}

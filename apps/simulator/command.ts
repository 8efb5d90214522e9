import { Command, InvalidArgumentError } from 'commander';
import { changeQuirks, defaultQuirks, describeQuirks, type Quirks } from './gateway/quirks.js';
import { startSimulator, type Simulator, type SimulatorOptions } from './simulator.js';

type Flags = SimulatorOptions & { quirk?: Quirks };

export function simulatorCommand(): Command {
  return new Command('simulator')
    .description('run a stand-in InnGate gateway')
    .option('--name <name>', "the hotel's name", 'Sample Hotel')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--api-port <port>', 'the port of the API; 0 for any', readPort, 8443)
    .option('--lan-port <port>', 'the port of the guest LAN and its page; 0 for any', readPort, 8080)
    .option('--api-password <password>', 'the API password', 'admin')
    .option('--secret <secret>', 'the secret that the walled garden gives to auth_init')
    .option('--success-url <url>', 'the login page, such as http://127.0.0.1:3000/login/my-hotel', readUrl)
    .option('--time-zone <zone>', 'the zone of the dates that the gateway prints', 'UTC')
    .option('--no-tls', 'serve the API over plain HTTP')
    .option('--quirk <name=value>', 'set a quirk, or switch it on by its name alone; may be repeated', readQuirk)
    .addHelpText('after', `\nQuirks, with their defaults:\n${describeQuirks()}`)
    .action(async ({ quirk, ...flags }: Flags, command: Command) => {
      const simulator = await startSimulator({ ...flags, quirks: quirk, recordCalls: false }).catch((error: Error) =>
        command.error(`The simulator could not start. ${error.message}`),
      );
      addSamples(simulator);
      process.stdout.write(describe(simulator));
      await new Promise((stop) => process.once('SIGINT', stop).once('SIGTERM', stop));
      await simulator.close();
    });
}

function addSamples({ pms, radius }: Simulator): void {
  const first = pms.checkIn({ room: '101', name: 'Sample', firstName: 'Sam' });
  pms.addMessage(first, 'A parcel is waiting for you at the front desk.');
  pms.addBillItem(first, { description: 'Breakfast', amount: 1800 });
  pms.checkIn({ room: '102', name: 'Müller-Muster', firstName: 'Erika', language: 'GE', vip: true });
  pms.checkIn({ room: '103', name: "O'Example", firstName: 'Pat', noPost: true });
  radius.addUser('sample', 'sample', { 'Session-Timeout': 3600 });
}

function describe(simulator: Simulator): string {
  const guests = simulator.pms.guests().map(({ room, name }) => `${room} ${name}`);
  const rows = Object.entries({
    'Play a guest': `${simulator.lanUrl}/`,
    'Login URL': simulator.loginUrl,
    'Success URL': simulator.gateway.settings.successUrl ?? 'none: give --success-url to reach a login page',
    API: simulator.apiUrl,
    'Certificate SHA-256': simulator.certificateSha256 || 'none',
    'Sample guests': guests.join(', '),
    'Sample RADIUS user': 'sample, password sample',
  });
  const table = rows.map(([label, value]) => `  ${label.padEnd(21)}${value}\n`).join('');
  return `A simulated InnGate is running for ${simulator.name}. Stop it with Ctrl+C.\n\n${table}`;
}

function readPort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('A port is a number from 0 to 65535.');
}

function readUrl(text: string): string {
  if (/^https?:\/\//i.test(text) && URL.canParse(text)) return text;
  throw new InvalidArgumentError('Give a whole address that starts with http:// or https://.');
}

function readQuirk(text: string, earlier: Quirks = defaultQuirks): Quirks {
  const [name = '', ...rest] = text.split('=');
  const given = rest.length > 0 ? rest.join('=') : 'true';
  const usual: unknown = defaultQuirks[name as keyof Quirks];
  let value: unknown = given;
  if (Array.isArray(usual)) value = given.split(',');
  else if (typeof usual === 'number') value = Number(given);
  else if (typeof usual === 'boolean' && /^(true|false)$/.test(given)) value = given === 'true';
  try {
    return changeQuirks(earlier, { [name]: value });
  } catch (error) {
    throw new InvalidArgumentError((error as Error).message);
  }
}

import { Command, InvalidArgumentError, Option } from 'commander';
import { SECOND } from '#libs/runtime';
import { readBooks } from './books.js';
import { checkInvariants } from './invariants.js';
import { openChain, runFaults, type Plan } from './run.js';

function whole(text: string) {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('It must be a whole number above 0.');
  return Number(text);
}

const command = new Command('npm run faults --')
  .addOption(new Option('--engine <name>').choices(['sqlite', 'postgres']).default('postgres'))
  .option('--kills <count>', 'how often a server is killed', whole, 200)
  .option('--seed <number>', 'decides every choice of errand and fault', whole, 1)
  .option('--nodes <count>', 'on PostgreSQL; SQLite has one', whole, 3)
  .option('--minutes <count>', 'stop killing after this long', whole, 60)
  .parse();
const options = command.opts<Plan>();
const plan: Plan = {
  ...options,
  nodes: options.engine === 'sqlite' ? 1 : options.nodes,
  onKill: (kills) => kills % 10 === 0 && console.error(`${kills} kills after ${seconds()} s`),
};
const began = Date.now();
const seconds = () => Math.round((Date.now() - began) / SECOND);
// Exiting, rather than dying of the signal, lets the servers and PostgreSQL be ended too.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

const chain = await openChain(plan);
try {
  await runFaults(chain, plan);
  const violations = await checkInvariants(chain);
  for (const { state } of (await readBooks(await chain.database())).charges) chain.diary.count(`room charges ${state}`);

  console.log(`\n${plan.engine}, ${plan.nodes} node(s), seed ${plan.seed}, ${seconds()} s\n`);
  for (const [what, count] of Object.entries(chain.diary.counts).sort()) console.log(String(count).padStart(7), what);
  console.log();
  for (const [invariant, found] of Object.entries(violations)) {
    console.log(found.length === 0 ? 'holds ' : 'BROKEN', invariant);
    for (const violation of found.slice(0, 20)) console.log(`         ${violation}`);
    if (found.length > 0) process.exitCode = 1;
  }
} finally {
  await chain.close();
}

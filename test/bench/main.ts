import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { busy } from './cases/busy.js';
import { far, floor, postgres } from './cases/floor.js';
import { hanging } from './cases/hanging.js';
import { members } from './cases/members.js';
import { radius } from './cases/radius.js';
import { scale } from './cases/scale.js';
import { soak } from './cases/soak.js';
import type { Options } from './report.js';

const cases: Record<string, (options: Options) => Promise<void>> = {
  floor,
  postgres,
  far,
  radius,
  members,
  busy,
  scale,
  hanging,
  soak,
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    seconds: { type: 'string', default: '4' },
    rounds: { type: 'string', default: '3' },
    'soak-minutes': { type: 'string', default: '10' },
  },
});
const options = {
  seconds: Number(values.seconds),
  rounds: Number(values.rounds),
  soakMinutes: Number(values['soak-minutes']),
};
const chosen = positionals.includes('all') ? Object.keys(cases) : positionals.length > 0 ? positionals : ['floor'];
if (!chosen.every((name) => Object.hasOwn(cases, name)) || !Object.values(options).every((value) => value > 0)) {
  console.error(
    `Usage: npm run bench -- [all ${Object.keys(cases).join(' ')}] [--seconds N] [--rounds N] [--soak-minutes N]`,
  );
  process.exit(2);
}

console.log(
  `Node ${process.version}, ${availableParallelism()} cores (${cpus()[0]?.model}), shared with the guests and the simulated gateways`,
);
for (const name of chosen) await cases[name]!(options);
if (positionals.length === 0)
  console.log(`\nMore cases: npm run bench -- all, or any of ${Object.keys(cases).join(', ')}`);

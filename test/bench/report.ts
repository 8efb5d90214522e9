import { percentile, perSecond, type Run } from './load.js';
import type { ProcessGauge } from './process-gauge.js';

export interface Options {
  seconds: number;
  rounds: number;
  soakMinutes: number;
}

const cell = (value: number, digits: number, unit: string) =>
  `${value.toFixed(digits)} ${unit}`.padStart(unit.length + 9);

export function heading(text: string) {
  console.log(`\n${text}`);
}

export function row(name: string, run: Run, gauge?: ProcessGauge) {
  const latencies = run.latencies.some(Boolean)
    ? `p50${cell(percentile(run.latencies, 0.5), 1, 'ms')}   p99${cell(percentile(run.latencies, 0.99), 1, 'ms')}`
    : '';
  const memory = gauge ? `   peak${cell(gauge.peakMegabytes(), 0, 'MB')}` : '';
  console.log(
    `  ${name.padEnd(26)}${cell(perSecond(run), 0, '/s')}   ${latencies}${memory}${run.failures ? `   ${run.failures} FAILED` : ''}`,
  );
}

/** A miss is reported, and does not fail the command: figures depend on the machine. */
export function target(name: string, value: number, rule: 'at least' | 'at most' | 'under', bound: number) {
  const holds = { 'at least': value >= bound, 'at most': value <= bound, under: value < bound }[rule];
  console.log(`  => ${name}: ${value.toFixed(value < 100 ? 2 : 0)} (${rule} ${bound}: ${holds ? 'met' : 'MISSED'})`);
}

export function ratio(name: string, value: number) {
  console.log(`  => ${name}: ${value.toFixed(2)}`);
}

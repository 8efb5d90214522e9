import { setTimeout as sleep } from 'node:timers/promises';

export type Action = () => Promise<unknown>;

export interface Run {
  seconds: number;
  /** Of the actions that succeeded, in milliseconds. */
  latencies: number[];
  failures: number;
}

export const perSecond = ({ latencies, seconds }: Run) => latencies.length / seconds;

export function percentile(values: number[], part: number) {
  return Float64Array.from(values).sort()[Math.min(values.length - 1, Math.floor(values.length * part))] ?? NaN;
}

export function pooled(runs: Run[]): Run {
  return {
    seconds: runs.reduce((sum, { seconds }) => sum + seconds, 0),
    latencies: runs.flatMap(({ latencies }) => latencies),
    failures: runs.reduce((sum, { failures }) => sum + failures, 0),
  };
}

async function time(action: Action, from: number, run: Run) {
  try {
    await action();
    run.latencies.push(performance.now() - from);
  } catch (error) {
    if (run.failures++ === 0) console.error(`  (first failure: ${String(error)})`);
  }
}

/** Keeps so many actions under way, for some seconds or until a promise settles. */
export async function saturate(action: Action, atOnce: number, until: number | Promise<unknown>): Promise<Run> {
  const run: Run = { seconds: 0, latencies: [], failures: 0 };
  const started = performance.now();
  let going = true;
  const over = (typeof until === 'number' ? sleep(until * 1000) : until).finally(() => (going = false));
  const worker = async () => {
    while (going) await time(action, performance.now(), run);
  };
  await Promise.all([over, ...Array.from({ length: atOnce }, worker)]);
  return { ...run, seconds: (performance.now() - started) / 1000 };
}

/** V8 goes on compiling for a process's first several thousand logins, on the cores that are being measured. */
export const WARM_UP_LOGINS = 8000;

export async function repeat(count: number, action: (number: number) => Promise<unknown>) {
  let number = 0;
  const worker = async () => {
    while (number < count) await action(number++);
  };
  await Promise.all(Array.from({ length: 32 }, worker));
}

/** Starts actions on a timetable whether or not earlier ones have ended, so that a stall shows in every action it delays. */
export async function paced(action: Action, rate: number, until: number | Promise<unknown>): Promise<Run> {
  const run: Run = { seconds: 0, latencies: [], failures: 0 };
  const started = performance.now();
  let going = true;
  const over = (typeof until === 'number' ? sleep(until * 1000) : until).finally(() => (going = false));
  const underWay = new Set<Promise<void>>();
  for (let count = 0; going; count++) {
    const due = started + (count * 1000) / rate;
    if (due > performance.now()) await sleep(due - performance.now());
    const one = time(action, Math.min(due, performance.now()), run).finally(() => underWay.delete(one));
    underWay.add(one);
  }
  await Promise.all([over, ...underWay]);
  return { ...run, seconds: (performance.now() - started) / 1000 };
}

/** Runs the sides in turn, round after round, so that each meets the same machine. The first round only warms up. */
export async function alternate<Side extends string>(rounds: number, sides: Record<Side, () => Promise<Run>>) {
  const runs = Object.entries<() => Promise<Run>>(sides).map(([name, side]) => ({ name, side, kept: [] as Run[] }));
  for (let round = 0; round <= rounds; round++) {
    for (const { side, kept } of runs) {
      const run = await side();
      if (round > 0) kept.push(run);
      // Lets one side's background work end before the other side is timed.
      await sleep(700);
    }
  }
  return Object.fromEntries(runs.map(({ name, kept }) => [name, pooled(kept)])) as Record<Side, Run>;
}

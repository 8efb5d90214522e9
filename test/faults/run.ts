import { setTimeout as sleep } from 'node:timers/promises';
import type { Engine } from '#libs/database';
import { MINUTE, SECOND } from '#libs/runtime';
import { looseEnds } from './books.js';
import { Chain } from './chain.js';
import { Dice } from './dice.js';
import { Errand } from './errands.js';
import { killAtWork, restartPostgres, troubleAGateway } from './mishaps.js';

const CALLERS = 4;
const MAX_ERRANDS_WAITING = 100;
const KILLS_PER_RESTART = 10;
const SETTLING_MS = 3 * MINUTE;
/** A shorter run would spend most of its time waiting for one-minute passes to end. */
const KILLS_FOR_EXPIRIES = 20;

export interface Plan {
  engine: Engine;
  seed: number;
  kills: number;
  nodes: number;
  /** No node is killed after this long, however few have been. */
  minutes: number;
  onKill?: (kills: number) => void;
}

export function openChain({ engine, nodes, kills }: Plan) {
  return Chain.open(engine, { nodes, vouchers: Math.min(100_000, 50 * kills), members: Math.min(50, kills + 1) });
}

/** Runs errands and faults together until the last kill, then waits for Foyer to finish what was left open. */
export async function runFaults(chain: Chain, plan: Plan) {
  const over = new AbortController();
  const killing = killNodes(chain, plan).finally(() => over.abort());
  await Promise.all([killing, runErrands(chain, plan, over.signal), troubleGateways(chain, plan, over.signal)]);

  const db = await chain.database();
  let left = await looseEnds(db);
  for (const end = Date.now() + SETTLING_MS; left.length > 0 && Date.now() < end; left = await looseEnds(db)) {
    await sleep(SECOND / 2);
  }
  chain.diary.surprises.push(...left.map((what) => `Still unfinished: ${what}`));
}

async function killNodes(chain: Chain, { seed, kills, minutes, onKill }: Plan) {
  const end = Date.now() + minutes * MINUTE;
  let [begun, restarts] = [0, Promise.resolve()];
  const lives = chain.nodes.all.map(async (first) => {
    for (let node = first; begun < kills && Date.now() < end; node = await chain.nodes.start()) {
      const number = ++begun;
      const dice = new Dice(seed, `kill ${number}`);
      if (chain.postgres && number % KILLS_PER_RESTART === 2) {
        restarts = restarts.then(() => sleep(SECOND)).then(() => restartPostgres(chain, dice));
        await restarts;
      }
      await killAtWork(chain, node, dice);
      onKill?.(chain.diary.counts.kills ?? 0);
    }
  });
  await Promise.all(lives);
}

/** A caller who has waited two seconds is left to go on trying, and the next one steps up. */
async function runErrands(chain: Chain, { seed, kills }: Plan, over: AbortSignal) {
  const waiting = new Set<Promise<unknown>>();
  let begun = 0;
  const callers = Array.from({ length: CALLERS }, async () => {
    for (await chain.nodes.next(); !over.aborted; await chain.nodes.next()) {
      const number = ++begun;
      const errand: Promise<unknown> = new Errand(
        chain,
        new Dice(seed, `errand ${number}`),
        number,
        kills >= KILLS_FOR_EXPIRIES,
      )
        .run()
        .catch((error: unknown) => chain.diary.surprises.push(`Errand ${number} failed: ${String(error)}`))
        .finally(() => waiting.delete(errand));
      waiting.add(errand);
      await Promise.all([Promise.race([errand, sleep(2 * SECOND)]), sleep(50)]);
      while (waiting.size >= MAX_ERRANDS_WAITING) await Promise.race(waiting);
    }
  });
  await Promise.all(callers);
  await Promise.all(waiting);
}

async function troubleGateways(chain: Chain, { seed }: Plan, over: AbortSignal) {
  const dice = new Dice(seed, 'gateways');
  for (await chain.nodes.next(); !over.aborted; await chain.nodes.next()) {
    await troubleAGateway(chain, dice);
    await sleep(dice.between(100, 600));
  }
  for (const { gateway } of chain.hotels) gateway.faults.clear();
}

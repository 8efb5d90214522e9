import { setTimeout as sleep } from 'node:timers/promises';

const LONGEST_MS = 8;
/** A millisecond's pause in which the event loop worked less than this was not needed. */
const QUIET_MS = 0.3;

/**
 * The pause between two chunks of long work. A login takes a dozen turns of the event loop, so work that yields only
 * one turn makes it wait a dozen chunks. This waits until the loop falls quiet, though never for long.
 */
export async function giveWay(): Promise<void> {
  const until = performance.now() + LONGEST_MS;
  let isBusy = true;
  while (isBusy && performance.now() < until) {
    const before = performance.eventLoopUtilization();
    await sleep(1);
    isBusy = performance.eventLoopUtilization(before).active > QUIET_MS;
  }
}

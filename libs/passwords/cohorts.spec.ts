import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Cohorts } from './cohorts.js';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

function callers() {
  const cohorts = new Cohorts();
  const gone: string[] = [];
  const join = (name: string, moreToCome: boolean) => void cohorts.join({ moreToCome }).then(() => gone.push(name));
  const goneAfter = (ms: number) => vi.advanceTimersByTimeAsync(ms).then(() => gone);
  return { join, goneAfter };
}

test('the last of a rush waits for nothing, and takes the others along', async () => {
  const { join, goneAfter } = callers();
  join('first', true);
  expect(await goneAfter(10)).toEqual([]);
  join('last', false);
  expect(await goneAfter(0)).toEqual(['first', 'last']);
  expect(vi.getTimerCount()).toBe(0);
});

test('in a rush that goes on, nobody waits more than 100 ms', async () => {
  const { join, goneAfter } = callers();
  join('first', true);
  await goneAfter(60);
  join('second', true);
  expect(await goneAfter(40)).toEqual(['first', 'second']);
  join('third', true);
  expect(await goneAfter(99)).not.toContain('third');
  expect(await goneAfter(1)).toContain('third');
});

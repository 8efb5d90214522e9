import { beforeEach, expect, test } from 'vitest';
import { CircuitBreaker } from './circuit-breaker.js';

let now: number;
let breaker: CircuitBreaker;

beforeEach(() => {
  now = 0;
  breaker = new CircuitBreaker(2, 1000, () => now);
});

function openAndCoolDown() {
  breaker.record('ordinary', 'sick');
  breaker.record('ordinary', 'sick');
  now += 1000;
}

test('only failures in a row open the circuit', () => {
  for (const health of ['sick', 'well', 'sick', 'unknown'] as const) breaker.record('ordinary', health);
  expect(breaker.state).toBe('closed');
  breaker.record('ordinary', 'sick');
  expect([breaker.state, breaker.permit()]).toEqual(['open', undefined]);
});

test.each([
  ['well', 'ordinary'],
  ['sick', undefined],
  ['unknown', 'trial'],
] as const)('one trial is let through, and if it finds the gateway %s the next permit is %s', (health, next) => {
  openAndCoolDown();
  expect([breaker.state, breaker.permit(), breaker.permit()]).toEqual(['half-open', 'trial', undefined]);
  breaker.record('trial', health);
  expect(breaker.permit()).toBe(next);
});

test('a straggler from before the circuit opened does not prolong the wait', () => {
  openAndCoolDown();
  breaker.record('ordinary', 'sick');
  expect(breaker.state).toBe('half-open');
});

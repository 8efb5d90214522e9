import { expect, test } from 'vitest';
import { GatewayClock } from './gateway-clock.js';
import { readTime } from './gateway-time.js';

const NOON = Date.parse('2026-03-24T12:00:00Z');

test.each([
  ['260324', { kind: 'date', date: '2026-03-24' }],
  ['20260324', { kind: 'date', date: '2026-03-24' }],
  ['2026-03-24', { kind: 'date', date: '2026-03-24' }],
  ['2026-03-24 17:14:35', { kind: 'local', dateTime: '2026-03-24T17:14:35' }],
  ['20260324 2310', { kind: 'local', dateTime: '2026-03-24T23:10:00' }],
  [String(NOON / 1000), { kind: 'instant', at: new Date(NOON) }],
  ['Tue, 24 Mar 2026 20:00:00 +0800', { kind: 'instant', at: new Date(NOON) }],
])('%s is read without guessing a zone', (written, time) => expect(readTime(written)).toEqual(time));

test.each(['', '0', '000000', '0000-00-00 00:00:00', '20260230', 'Thu, 01 Jan 1970 08:00:00 +0800', 'soon'])(
  '%j is no time',
  (written) => expect(readTime(written)).toBeUndefined(),
);

function offsetsAfter(...readings: [aheadMs: number, roundTripMs?: number][]) {
  const clock = new GatewayClock(() => NOON + 700);
  return readings.map(([aheadMs, roundTripMs = 5]) => {
    clock.observe(new Date(NOON + 700 + aheadMs).toUTCString(), roundTripMs);
    return clock.offsetMs;
  });
}

test('the offset ignores jitter, follows a real change and returns to zero', () => {
  expect(offsetsAfter([-1000], [60_000], [61_000], [-5000], [1000])).toEqual([0, 60_000, 60_000, -5000, 0]);
});

test('a slow reply is not taken for a slow clock', () => {
  expect(offsetsAfter([-3000, 3200], [-60_000, 3200])).toEqual([0, -60_000]);
});

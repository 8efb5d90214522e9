import { expect, it } from 'vitest';
import { NotAnInnGate } from './errors.js';
import { readGuests } from './pms-guests.js';
import { Reply } from './reply.js';

const read = (text: string) => readGuests(new Reply(Buffer.from(text)));

it('reads the guests of a reply that gives no count', () => {
  expect(read('resultcode = 0\nroom_no = 7|7\nguest_name = Kim|Ng').map(({ name }) => name)).toEqual(['Kim', 'Ng']);
});

it('takes a room for empty only when the reply says so', () => {
  expect(read('resultcode = 0\ncount = 0')).toEqual([]);
  expect(() => read('resultcode = 0')).toThrow(NotAnInnGate);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { handleOf, searchWords } from './handles.js';

const seeded = { seed: 50, numRuns: 500 };
const names = fc.string({ unit: fc.constantFrom(...'aAiIıİßẞσςΣéÉǅжЖＡ王 \u00a0\u200b@.1🏨'), maxLength: 12 });

test('a name has one handle in every case, composition and padding', () => {
  fc.assert(
    fc.property(names, (name) => {
      const spellings = [name.toUpperCase(), name.toLowerCase(), name.normalize('NFD'), ` ${name}\u200e\n`];
      expect(spellings.map(handleOf)).toEqual(spellings.map(() => handleOf(name)));
    }),
    seeded,
  );
});

test('accents tell members apart, but not searches', () => {
  expect(handleOf('José')).not.toBe(handleOf('Jose'));
  expect(searchWords('GARCÍA-Ruiz, José')).toEqual(['garcia', 'ruiz', 'jose']);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FirstLines } from './first-lines.js';

test('a text that comes again gets its first line, and a new one gets none', () => {
  const property = fc.property(fc.array(fc.string({ maxLength: 2 }), { maxLength: 200, size: 'max' }), (texts) => {
    const lines = new FirstLines(texts.length);
    expect(texts.map((text, index) => lines.note(text, index + 1))).toEqual(
      texts.map((text, index) => (texts.indexOf(text) < index ? texts.indexOf(text) + 1 : undefined)),
    );
  });
  fc.assert(property, { seed: 1 });
});

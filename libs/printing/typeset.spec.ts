import fc from 'fast-check';
import { expect, it } from 'vitest';
import { languageCodes, readCatalogue } from '#libs/languages';
import { drawable, runsOf } from './runs.js';
import { LEADING, typeset } from './typeset.js';

const frame = { face: 'bold', size: 11, least: 6, width: 150, height: 24 } as const;
const texts = (runs: { text: string }[]) => runs.map(({ text }) => text);

it('keeps any text inside its frame', () => {
  const unit = fc.oneof(fc.constantFrom(...'W iЖΩ東のホ서ش١(-😀'), fc.string({ unit: 'binary', maxLength: 1 }));
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 100, size: 'max' }), (text) => {
      const { lines, size } = typeset(text, frame);
      expect(lines.length * size * LEADING).toBeLessThanOrEqual(frame.height);
      for (const runs of lines)
        expect(runs.reduce((sum, { width }) => sum + width * size, 0)).toBeLessThanOrEqual(frame.width + 0.01);
    }),
    { seed: 7, numRuns: 25 },
  );
});

it('shrinks a long name before it cuts it short', () => {
  const name = 'Grand Hotel of the Lake and of the Mountains';
  const { lines, size } = typeset(name, frame);
  expect(size).toBeLessThan(frame.size);
  expect(texts(lines.flat()).join(' ')).toBe(name);
  expect(typeset(name.repeat(5), frame).lines.flat().at(-1)?.text).toMatch(/…$/);
});

it('sets Arabic from right to left, around Latin words and numbers that run the other way', () => {
  const leftToRight = ['١', '٢', ' ', '(', 'Palm 24', ')', ' ', 'النخيل', ' ', 'فندق'];
  expect(texts(runsOf('فندق النخيل (Palm 24) ١٢', 'plain', 'rtl'))).toEqual(leftToRight);
});

it('puts the day of an Arabic date on the right, as its direction marks ask', () => {
  const [runs = []] = typeset('من 25\u200f/12\u200f/2040', frame).lines;
  expect(texts(runs).join('')).toBe('2040/12/25 من');
});

it('marks a letter that no font has, and leaves out such a symbol', () => {
  expect(drawable('ก Hotel 🏨', 'plain')).toBe('\uFFFD Hotel');
});

it.each(languageCodes)("has a glyph for every letter of a slip's texts in %s", (code) => {
  const messages = Object.entries(readCatalogue(code)).filter(([key]) => key.startsWith('voucher.slip.'));
  expect(drawable(messages.map(([, text]) => text).join(' '), 'plain')).not.toContain('\uFFFD');
});

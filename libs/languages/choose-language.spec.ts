import fc from 'fast-check';
import { expect, it } from 'vitest';
import { languageCodes } from './catalogue.js';
import { chooseLanguage } from './choose-language.js';

const seeded = { seed: 9110, numRuns: 300 };

it.each([
  ['ja', { picked: 'ja', accepted: 'fr', recorded: 'de' }],
  ['fr', { picked: 'xx', accepted: 'fr', recorded: 'de' }],
  ['de', { accepted: 'nl,*;q=0.5', recorded: 'de' }],
  ['it', { accepted: 'nl', recorded: 'sv' }],
  ['it', {}],
  ['es', { accepted: 'nl, fr;q=0.2, ES ; Q=0.9' }],
  ['ko', { accepted: 'fr;q=0, de;q=soon, ko;q=0.001' }],
  ['zh', { accepted: 'zh-Hans-CN' }],
])('an Italian site speaks %s given %j', (code, hints) => {
  expect(chooseLanguage({ ...hints, fallback: 'it' }).code).toBe(code);
});

it.each([
  ['en-GB', { accepted: 'en-GB,en;q=0.9' }],
  ['en', { accepted: 'en-US,en-GB;q=0.9' }],
  ['de-CH', { picked: 'de', accepted: 'fr-CA,de-ch;q=0.5' }],
  ['de', { picked: 'de', accepted: 'fr-CH' }],
  ['fr', { accepted: 'fr-ZZ' }],
])("dates and amounts follow %s given %j, the browser's region for the chosen language", (locale, hints) => {
  expect(chooseLanguage({ ...hints, fallback: 'it' }).locale).toBe(locale);
});

it('the first of the heaviest languages on offer wins, however the header is spelt', () => {
  const range = fc.record({
    code: fc.constantFrom(...languageCodes, 'xx', 'deu', '*'),
    region: fc.constantFrom('', '-CH', '-419', '-Hant-TW', '_BR'),
    weight: fc.option(fc.nat(10).map((tenths) => tenths / 10)),
    space: fc.constantFrom('', ' ', '\t'),
    isUpper: fc.boolean(),
  });
  fc.assert(
    fc.property(fc.array(range, { maxLength: 20 }), (ranges) => {
      const spelt = ranges.map(({ code, region, weight, space, isUpper }) => {
        const text = `${space}${code}${region}${space}${weight === null ? '' : `;${space}q=${weight}`}`;
        return isUpper ? text.toUpperCase() : text;
      });
      const offered = ranges.filter(({ code, weight }) => languageCodes.includes(code) && weight !== 0);
      const heaviest = Math.max(...offered.map(({ weight }) => weight ?? 1));
      const expected = offered.find(({ weight }) => (weight ?? 1) === heaviest)?.code ?? 'it';
      expect(chooseLanguage({ accepted: spelt.join(','), fallback: 'it' }).code).toBe(expected);
    }),
    seeded,
  );
});

it('any hints at all give a language on offer', () => {
  const piece = fc.oneof(fc.constantFrom(',', ';q=', '-', 'en', 'constructor', '1e999'), fc.string({ unit: 'binary' }));
  const hint = fc.array(piece).map((pieces) => pieces.join(''));
  fc.assert(
    fc.property(fc.record({ picked: hint, accepted: hint, recorded: hint, fallback: hint }), (hints) => {
      expect(languageCodes).toContain(chooseLanguage(hints).code);
    }),
    seeded,
  );
});

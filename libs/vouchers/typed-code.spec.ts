import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { liveCodesAllowed, randomCode, randomFormats } from './code-format.js';
import { isStrong, plainCode, readings } from './typed-code.js';

const seeded = { seed: 7, numRuns: 1000 };
const group = (alphabet: string, length: number) =>
  fc.string({ unit: fc.constantFrom(...alphabet), minLength: length, maxLength: length });
const { standard, digits } = randomFormats;
const printedCode = fc
  .oneof(
    fc.tuple(group(standard.alphabet, 5), group(standard.alphabet, 5)),
    fc.tuple(group(digits.alphabet, 5), group(digits.alphabet, 5), group(digits.alphabet, 4)),
  )
  .map((groups) => groups.join('-'));

const shifted = (character: string, by: number) => String.fromCodePoint(character.codePointAt(0)! + by);
const mistaken: Record<string, string> = { 0: 'Oo', 1: 'Il', 2: 'Zz', 5: 'Ss', 8: 'B', V: 'Uu', A: 'АаΑ', P: 'Рр' };
function spellings(character: string) {
  if (character === '-') return ['', ' ', ...'-‐‑–—−ー－_.\u00a0\u3000\u0640', ' - '];
  const otherDigits = /\d/.test(character) ? [0x660, 0x6f0, 0x966].map((zero) => shifted(character, zero - 48)) : [];
  return [
    character,
    character.toLowerCase(),
    shifted(character, 0xfee0),
    ...otherDigits,
    ...(mistaken[character] ?? ''),
  ];
}
const unseen = fc.constantFrom('', '', '', ' ', ...'\u200b\u200d\u200e\u2060\ufeff\u00ad\u202a\u3164');
const typed = (code: string) =>
  fc
    .tuple(...[...code].map((character) => fc.tuple(unseen, fc.constantFrom(...spellings(character)))))
    .map((pieces) => pieces.flat().join(''));

describe('reading a code', () => {
  it('finds it in whatever way each character was typed, inside quotes or after a label', () => {
    const around = fc.constantFrom('%', ' %\n', '"%"', '“%”', '「%」', '%.', 'Code: %', 'Wi-Fi コード：%', 'الرمز: %');
    const cases = printedCode.chain((code) => fc.tuple(fc.constant(code), typed(code), around));
    fc.assert(
      fc.property(cases, ([code, text, frame]) => {
        expect(readings(frame.replace('%', text))[0]).toBe(code.replaceAll('-', ''));
      }),
      seeded,
    );
  });

  it.each([
    'https://wifi.example.com/login/paris?code=%',
    'https://wifi.example.com:8443/login/paris?lang=fr&code=%#top',
    'Your Wi-Fi code is %. Enjoy your stay!',
    'Your Wi-Fi code\n%\nFirst use by Jan 1, 2040, 1:00 AM',
    'Code %',
    'コードは%です',
  ])('finds it in the paste %j', (paste) => {
    fc.assert(
      fc.property(printedCode, (code) => readings(paste.replace('%', code)).includes(code.replaceAll('-', ''))),
      { ...seeded, numRuns: 200 },
    );
  });

  it('reads a word without its case, accents and spaces, also from a link', () => {
    const word = plainCode('Congrès Été 27');
    for (const text of ['congres ete 27', 'CONGRÈS-ÉTÉ27', 'http://x/login/a?code=Congr%C3%A8s%20%C3%89t%C3%A9+27'])
      expect(readings(text)).toEqual([word]);
  });

  it('lets no text carry more than one guess at a weak code', () => {
    const words = fc.array(fc.oneof(fc.string({ unit: 'binary' }), fc.stringMatching(/^[a-z:]{6,14}$/)));
    fc.assert(
      fc.property(words, (list) => readings(list.join(' ')).filter((each) => !isStrong(each)).length <= 1),
      seeded,
    );
  });
});

describe.each(['standard', 'digits'] as const)('a random code in the %s format', (format) => {
  const { alphabet, usualLength } = randomFormats[format];

  it('has at least 45 bits, and draws on its whole alphabet', () => {
    const codes = Array.from({ length: 500 }, () => plainCode(randomCode(format, usualLength)));
    expect(codes.every(isStrong)).toBe(true);
    expect([...new Set(codes.join(''))].sort().join('')).toBe(alphabet);
    expect(usualLength * Math.log2(alphabet.length)).toBeGreaterThanOrEqual(45);
    expect(liveCodesAllowed(format, usualLength)).toBeGreaterThan(90_000_000);
  });

  it('has no two characters that are read as one', () => {
    expect(plainCode(alphabet)).toBe(alphabet);
  });
});

import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { colour, contrast, paletteOf, paper } from './palette.js';

const anyColour = fc.integer({ min: 0, max: 0xffffff }).map((value) => `#${value.toString(16).padStart(6, '0')}`);

describe("a brand's palette", () => {
  it('measures contrast as WCAG does', () => {
    expect(contrast('#000000', '#ffffff')).toBeCloseTo(21);
    expect(contrast('#ffffff', '#767676')).toBeCloseTo(4.54, 2);
  });

  it('keeps text readable whatever colour is picked', () => {
    const readable = (picked: string) => {
      const { brand, onBrand, onLight, onDark } = paletteOf(picked);
      const least = Math.min(contrast(brand, onBrand), contrast(onLight, paper.light), contrast(onDark, paper.dark));
      expect(least).toBeGreaterThanOrEqual(4.5);
    };
    fc.assert(fc.property(anyColour, readable), { seed: 1, numRuns: 2000, examples: [['#777777'], ['#ffff00']] });
  });

  it('leaves a colour that is readable as it is', () => {
    expect(paletteOf('#1f4e5f').onLight).toBe('#1f4e5f');
  });

  it('reads a colour as people write it, and nothing else', () => {
    expect([' #AB12CD', 'ab12cd', '#f00'].map((text) => colour.parse(text))).toEqual(['#ab12cd', '#ab12cd', '#ff0000']);
    expect(colour.safeParse('#fff;}body{').success).toBe(false);
  });
});

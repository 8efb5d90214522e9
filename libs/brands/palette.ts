import { z } from 'zod';

export const colour = z
  .string()
  .trim()
  .toLowerCase()
  .overwrite((text) => text.replace(/^#?/, '#').replace(/^#(.)(.)(.)$/, '#$1$1$2$2$3$3'))
  .regex(/^#[0-9a-f]{6}$/, 'This must be a colour such as #1f5f5b.');

export const STANDARD_COLOUR = '#1f4e5f';

/** The card that guest pages' text stands on. */
export const paper = { light: '#ffffff', dark: '#1c1d21' };

/** WCAG's least contrast for ordinary text, with a little to spare. */
const READABLE = 4.6;

export interface Palette {
  /** The brand's colour as picked, for surfaces that carry `onBrand` text. */
  brand: string;
  onBrand: string;
  /** The brand's colour, darkened or lightened until it can be read on each paper, and each paper on it. */
  onLight: string;
  onDark: string;
}

const channels = (hex: string): number[] => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));

function luminance(hex: string): number {
  const [red = 0, green = 0, blue = 0] = channels(hex)
    .map((channel) => channel / 255)
    .map((value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}

export function contrast(a: string, b: string): number {
  const [first, second] = [luminance(a) + 0.05, luminance(b) + 0.05];
  return Math.max(first, second) / Math.min(first, second);
}

function readableOn(background: string, hex: string, towards: 0 | 255): string {
  for (let share = 0; ; share += 0.02) {
    const mixed = channels(hex).map((channel) => Math.round(channel + (towards - channel) * share));
    const candidate = `#${Buffer.from(mixed).toString('hex')}`;
    if (contrast(candidate, background) >= READABLE) return candidate;
  }
}

export function paletteOf(brand: string): Palette {
  return {
    brand,
    onBrand: contrast(brand, '#ffffff') >= 4.5 ? '#ffffff' : '#000000',
    onLight: readableOn(paper.light, brand, 0),
    onDark: readableOn(paper.dark, brand, 255),
  };
}

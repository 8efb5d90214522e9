import bidiFactory from 'bidi-js';
import { fontFor, widthOf, type Face, type FontName } from './fonts.js';

// Its types describe an ES module, and Node loads its CommonJS build.
const bidi = (bidiFactory as unknown as typeof bidiFactory.default)();
const graphemes = new Intl.Segmenter('en', { granularity: 'grapheme' });
const RIGHT_TO_LEFT_LETTER = /^(?=\p{L})[\p{scx=Arabic}\p{scx=Hebrew}]/u;

/** Unseen, but they decide the order of a date's parts in Arabic. */
const DIRECTION_MARK = /[\u200e\u200f]/;

export type Direction = 'ltr' | 'rtl';

/** Text in one font and one direction. */
export interface Run {
  text: string;
  font: FontName;
  /** In ems. */
  width: number;
}

type Stretch = Omit<Run, 'width'> & { level: number; joins: boolean };

export function charactersOf(text: string): string[] {
  return Array.from(graphemes.segment(text), ({ segment }) => segment);
}

export function directionOf(text: string): Direction {
  return bidi.getEmbeddingLevels(text).paragraphs[0]?.level === 1 ? 'rtl' : 'ltr';
}

/** A character that no font has gives way to its plain form. Failing that, a letter leaves a mark and a symbol goes. */
export function drawable(text: string, face: Face): string {
  const visible = text
    .normalize('NFC')
    .replace(/\p{Default_Ignorable_Code_Point}/gu, (unseen) => (DIRECTION_MARK.test(unseen) ? unseen : ''));
  const drawn = charactersOf(visible).map(
    (character) =>
      [character, character.normalize('NFKC')].find((form) => fontFor(form, face)) ??
      (/[\p{L}\p{N}]/u.test(character) ? '\uFFFD' : ' '),
  );
  return drawn.join('').replace(/\s+/g, ' ').trim();
}

/** One line's runs, from left to right. */
export function runsOf(line: string, face: Face, direction: Direction): Run[] {
  const { levels } = bidi.getEmbeddingLevels(line, direction);
  const stretches: Stretch[] = [];
  for (const { segment, index } of graphemes.segment(line)) {
    if (DIRECTION_MARK.test(segment)) continue;
    const level = levels[index] ?? 0;
    const font = fontFor(segment, face) ?? 'plain';
    // The font engine turns round whatever looks Arabic, digits too, and nothing else. So only words are left to it.
    const joins = level % 2 === 1 ? RIGHT_TO_LEFT_LETTER.test(segment) : !/\p{sc=Arabic}/u.test(segment);
    const text = (level % 2 === 1 && bidi.getMirroredCharacter(segment)) || segment;
    const last = stretches.at(-1);
    if (joins && last?.joins && last.level === level && last.font === font) last.text += text;
    else stretches.push({ text, font, level, joins });
  }
  return inVisualOrder(stretches, 0).map(({ text, font }) => ({ text, font, width: widthOf(text, font) }));
}

/** Rule L2 of the Unicode bidirectional algorithm: whatever lies deeper than a level is one piece within it. */
function inVisualOrder(stretches: Stretch[], level: number): Stretch[] {
  if (stretches.length <= 1) return stretches;
  const pieces: Stretch[][] = [];
  for (const stretch of stretches) {
    const last = pieces.at(-1);
    if (stretch.level > level && last?.every((each) => each.level > level)) last.push(stretch);
    else pieces.push([stretch]);
  }
  return (level % 2 === 1 ? pieces.reverse() : pieces).flatMap((piece) => inVisualOrder(piece, level + 1));
}

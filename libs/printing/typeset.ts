import type { Face } from './fonts.js';
import { charactersOf, directionOf, drawable, runsOf, type Run } from './runs.js';

/** From one baseline to the next, in ems. */
export const LEADING = 1.3;
const SIZE_STEP = 0.5;
/** A line may end after a space or a hyphen, or before a Chinese character or a kana. */
const BREAKS = /(?<=[ -])|(?<![\p{Ps}\p{Pi}])(?=[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}])/u;

/** All in points. */
export interface Frame {
  face: Face;
  size: number;
  least: number;
  width: number;
  height: number;
}

export interface Paragraph {
  size: number;
  lines: Run[][];
}

function wrap(text: string, fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  let line = '';
  for (const piece of text.split(BREAKS).flatMap((word) => (fits(word) ? [word] : charactersOf(word)))) {
    if (line !== '' && !fits(line + piece)) {
      lines.push(line);
      line = '';
    }
    line = (line + piece).trimStart();
  }
  return line === '' ? lines : [...lines, line];
}

/** The text at the largest size that fits the frame. At the least size, what does not fit gives way to an ellipsis. */
export function typeset(given: string, { face, size: largest, least, width, height }: Frame): Paragraph {
  const text = drawable(given, face);
  const direction = directionOf(text);
  const runs = (line: string): Run[] => runsOf(line.trimEnd(), face, direction);
  for (let size = largest; ; size -= SIZE_STEP) {
    const fits = (line: string): boolean => runs(line).reduce((sum, run) => sum + run.width, 0) * size <= width;
    const room = Math.max(1, Math.floor(height / (size * LEADING) + 0.001));
    const lines = text !== '' && fits(text) ? [text] : wrap(text, fits);
    if (lines.length <= room) return { size, lines: lines.map(runs) };
    if (size > least) continue;

    const last = charactersOf(lines[room - 1]?.trimEnd() ?? '');
    while (last.length > 0 && !fits(`${last.join('')}…`)) last.pop();
    return { size, lines: [...lines.slice(0, room - 1), `${last.join('')}…`].map(runs) };
  }
}

import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { foreignWords, likeliestCodePage } from './code-pages.js';
import { PIECE_BYTES, UnreadableTable } from './table.js';

const BYTE_ORDER_MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;
const SAMPLE_BYTES = 8 * 1024;
const SAVE_AS_UTF8 = 'Save the file as "CSV UTF-8" or as .xlsx';

/** What the file shows beyond doubt comes first, then what the sender stated, and only then a judgement. */
export function encodingOf(bytes: Buffer, stated?: string): { encoding: string; encodingGuessed: boolean } {
  if (stated && !iconv.encodingExists(stated)) {
    throw new UnreadableTable('That encoding is unknown. Name one such as utf-8, windows-1252 or shift_jis.');
  }
  const known = marked(bytes) ?? unmarkedUtf16(bytes) ?? (isUtf8(bytes) ? 'utf-8' : stated);
  return known ? { encoding: known, encodingGuessed: false } : { encoding: codePageOf(bytes), encodingGuessed: true };
}

/** The text in small pieces, without its byte-order mark. */
export function* decode(bytes: Buffer, encoding: string): Generator<string> {
  const decoder = iconv.getDecoder(encoding);
  // Valid UTF-8 may hold replacement characters from an earlier mishap; those are for the sender to judge.
  const faults = isUtf8(bytes) ? /\0/ : /[\0\ufffd]/;
  let line = 1;
  for (let start = 0; start < bytes.length + PIECE_BYTES; start += PIECE_BYTES) {
    const text =
      start < bytes.length ? decoder.write(bytes.subarray(start, start + PIECE_BYTES)) : (decoder.end() ?? '');
    const fault = text.search(faults);
    line += (fault < 0 ? text : text.slice(0, fault)).split('\n').length - 1;
    if (fault >= 0) {
      const cause = text[fault] === '\0' ? 'holds a NUL byte, which is not text' : `is not valid ${encoding}`;
      throw new UnreadableTable(`Line ${line} ${cause}. ${SAVE_AS_UTF8}.`);
    }
    yield text;
  }
}

function marked(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  return BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
}

/** Separators and line ends are ASCII, so in UTF-16 they put zero bytes at every second place. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 1024);
  const zerosAt = (parity: number): number => start.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (Math.abs(even - odd) * 20 <= start.length) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

function codePageOf(bytes: Buffer): string {
  const sample = nonAsciiLines(bytes);
  const words = foreignWords(sample.toString('latin1'));
  const inUtf8 = words.filter((word) => isUtf8(Buffer.from(word, 'latin1')));
  // Mostly UTF-8 with something else pasted in: a code page would garble the good part, so let decoding name the line.
  if (inUtf8.length * 3 > words.length) return 'utf-8';

  const codePage = likeliestCodePage(sample);
  if (!codePage)
    throw new UnreadableTable(`The file's encoding cannot be told. ${SAVE_AS_UTF8}, or name its encoding.`);
  return codePage;
}

function nonAsciiLines(bytes: Buffer): Buffer {
  let sample = '';
  for (let start = 0; start < bytes.length && sample.length < SAMPLE_BYTES; start += PIECE_BYTES) {
    const piece = bytes.subarray(start, start + PIECE_BYTES);
    if (isAscii(piece)) continue;
    const lines = piece.toString('latin1').split(/[\r\n]/);
    sample += lines.filter((line) => /[\x80-\xff]/.test(line)).join('\n') + '\n';
  }
  return Buffer.from(sample, 'latin1');
}

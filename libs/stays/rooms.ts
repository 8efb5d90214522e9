import anyAscii from 'any-ascii';

const MAX_LENGTH = 30;
const WORD_FOR_ROOM =
  /^(?:(?:room|rm|zimmer|chambre|camera|habitaci[oó]n|quarto|no|nr)\b\.?|#|\s)+|\s*(?:号室|号房|号|호)$/gi;

/** In capitals and Western digits, without spaces, leading zeros or a word for "room". */
function bare(typed: string): string {
  return typed
    .normalize('NFKC')
    .replace(/\p{Nd}/gu, (digit) => anyAscii(digit))
    .replace(WORD_FOR_ROOM, '')
    .replace(/[\s\p{Cf}]/gu, '')
    .replace(/^0+(?=.)/, '')
    .toUpperCase();
}

function formatted(room: string, format: string | null): string | undefined {
  const places = format?.match(/#/g)?.length ?? 0;
  const number = room.replace(/[-.]/g, '');
  if (!/^\d+$/.test(number) || number.length > places) return undefined;
  const digits = [...number.padStart(places, '0')];
  return format?.replace(/#/g, () => digits.shift()!);
}

/** What to ask the PMS for, in order. Nothing, for what cannot be a room. */
export function roomSpellings(typed: string, format: string | null): string[] {
  const asTyped = typed.trim();
  if (asTyped.length > MAX_LENGTH || /[\p{Cc}|,]/u.test(asTyped)) return [];
  const spellings = [asTyped, bare(asTyped), formatted(bare(asTyped), format)];
  return [...new Set(spellings)].filter((spelling): spelling is string => Boolean(spelling));
}

/** One spelling for all the ways to write a room, by which guesses are counted and stays are searched. */
export function roomKey(typed: string, format: string | null = null): string {
  const room = bare(typed.slice(0, 2 * MAX_LENGTH));
  return bare((formatted(room, format) ?? room).replace(/[^\p{L}\p{N}]/gu, ''));
}

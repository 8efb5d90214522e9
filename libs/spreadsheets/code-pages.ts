import iconv from 'iconv-lite';

type WordTest = Pick<RegExp, 'test'>;

const MIN_SHARE_OF_WORDS = 0.6;

/** Words in one of these alphabets, with capitals where names have them: "anna", "ANNA", "Anna", "McAnna". */
function wordsOf(...alphabets: string[]): RegExp {
  const shapes = alphabets.map((small) => {
    const capital = small.replace('ß', '').replace('ı', 'İ').toUpperCase();
    return `(?:[A-Z][a-z]{1,2}(?=[A-Z]))?[${capital}]?[${small}]+|[${capital}]+`;
  });
  return new RegExp(`^(?:${shapes.join('|')})$`, 'u');
}

/** In Latin script a word is mostly plain letters, and takes its accents from one language. */
function latin(...accents: string[]): RegExp {
  return new RegExp(`(?=.*[A-Za-z])(?!.*[^A-Za-z]{4})${wordsOf(...accents.map((each) => `a-z${each}`)).source}`, 'u');
}

/** These code pages give nearly any two bytes a meaning, but keep their everyday characters in one range. */
function everyday(codePage: iconv.Encoding, script: RegExp): WordTest {
  return { test: (word) => script.test(word) && iconv.encode(word, codePage).every((byte) => byte > 0xa0) };
}

const WESTERN_ACCENTS = ['äöüßé', 'àâçéèêëîïôùûüœ', 'áéíóúñü', 'áàâãçéêíóôõú', 'àèéìòù', 'åäöæøé'];
const WESTERN = latin(...WESTERN_ACCENTS);
const CHINESE = everyday('gbk', /^\p{sc=Han}+$/u);
const GREEK = /^(?:[Α-Ω]?[α-ωϊϋ]*[άέήίόύώ][α-ωϊϋ]*|[ΆΈΉΊΌΎΏ][α-ω]+|[Α-Ω]+[ΑΗΟΥ]Σ)$/u;

// The first of equally good readings wins, so the commoner and the more demanding stand first.
const READINGS: [codePage: string, plausibleWord: WordTest][] = [
  ['windows-1252', WESTERN],
  ['windows-1254', latin('çğıöşüâ')],
  ['windows-1250', latin('ąćęłńóśźż', 'áäčďéěíľňóôřšťúůýž', 'áéíóöőúüű', 'ăâîşţ', 'čćđšž')],
  // Icelandic letters stand where Turkish ones do, and are the rarer.
  ['windows-1252', latin(...WESTERN_ACCENTS, 'áéíóúýþðæö')],
  ['windows-1257', latin('ąčęėįšųūž', 'āčēģīķļņšūž')],
  ['cp850', WESTERN],
  ['macintosh', WESTERN],
  ['windows-1253', GREEK],
  ['windows-1255', /^[אבגדהוזחטיכלמנסעפצקרשת]+[אבגדהוזחטיךלםןסעףץקרשת]$/u],
  ['windows-1251', wordsOf('а-яёіїєґ')],
  ['windows-1256', /^[\u0621-\u064a]{2,}$/u],
  ['shift_jis', /^[\p{sc=Han}ぁ-ヿ]+$/u],
  ['euc-kr', everyday('euc-kr', /^[가-힣]+$/u)],
  ['gbk', { test: (word) => CHINESE.test(word) || WESTERN.test(word) }],
  ['big5', /^\p{sc=Han}+$/u],
];

/** The code page in which most of the sample's non-ASCII words look like words, if there is one. */
export function likeliestCodePage(sample: Buffer): string | undefined {
  const readings = READINGS.map(([codePage, plausibleWord]) => {
    const words = foreignWords(iconv.decode(sample, codePage));
    return { codePage, share: words.filter((word) => plausibleWord.test(word)).length / (words.length || 1) };
  });
  const [best] = readings.sort((a, b) => b.share - a.share);
  if (best && best.share >= MIN_SHARE_OF_WORDS) return best.codePage;

  // Nothing but a stray £, € or § here and there.
  return /[\x80-\xff]{3}/.test(sample.toString('latin1')) ? undefined : 'windows-1252';
}

export function foreignWords(text: string): string[] {
  return text
    .split(/[^A-Za-z\P{ASCII}]|[\u00a0\u3000’–“”]/u)
    .filter((word) => word.length < 60 && /\P{ASCII}/u.test(word));
}

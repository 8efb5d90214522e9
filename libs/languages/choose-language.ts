import { z } from 'zod';
import { languageCodes } from './catalogue.js';
import { Language } from './language.js';

export const languageCode = z
  .string()
  .refine((code) => languageCodes.includes(code), `This must be one of: ${languageCodes.join(', ')}.`);

export interface LanguageHints {
  /** The guest's own pick. */
  picked?: string;
  /** The Accept-Language header. */
  accepted?: string;
  /** What the hotel's records say of the guest. */
  recorded?: string;
  fallback: string;
}

/** The header's tags in lower case, most wanted first. */
function byWeight(header: string): string[] {
  return header
    .split(',', 20)
    .map((range) => {
      const [tag = '', weight] = range.split(/;\s*q\s*=/i);
      return { tag: tag.trim().toLowerCase(), weight: weight === undefined ? 1 : Number(weight) };
    })
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag);
}

const languageOf = (tag?: string): string | undefined => tag?.toLowerCase().split(/[-_]/, 1)[0];

/** Browsers send few different headers, and most guests give no other hint. */
const HEADERS_KEPT = 500;
const byHeader = new Map<string, Language>();

export function chooseLanguage(hints: LanguageHints): Language {
  const { picked, accepted = '', recorded, fallback } = hints;
  if (picked !== undefined || recorded !== undefined || accepted.length > 200) return weigh(hints);
  const key = `${fallback} ${accepted}`;
  let language = byHeader.get(key);
  if (!language) {
    if (byHeader.size >= HEADERS_KEPT) byHeader.clear();
    byHeader.set(key, (language = weigh(hints)));
  }
  return language;
}

function weigh({ picked, accepted, recorded, fallback }: LanguageHints): Language {
  const tags = accepted ? byWeight(accepted) : [];
  const wanted = [picked, ...tags, recorded].map(languageOf);
  const language = Language.of(wanted.find((code) => code && languageCodes.includes(code)) ?? fallback);
  return language.asIn(tags.find((tag) => languageOf(tag) === language.code) ?? language.code);
}

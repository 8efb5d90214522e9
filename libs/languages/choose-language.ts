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

function byWeight(header: string): string[] {
  return header
    .split(',', 20)
    .map((range) => {
      const [tag = '', weight] = range.split(/;\s*q\s*=/i);
      return { tag: tag.trim(), weight: weight === undefined ? 1 : Number(weight) };
    })
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .map(({ tag }) => tag);
}

export function chooseLanguage({ picked, accepted, recorded, fallback }: LanguageHints): Language {
  const wanted = [picked, ...(accepted ? byWeight(accepted) : []), recorded].map(
    (tag) => tag?.toLowerCase().split(/[-_]/, 1)[0],
  );
  return Language.of(wanted.find((code) => code && languageCodes.includes(code)) ?? fallback);
}

import { z } from 'zod';
import { Language, languageCodes } from '#libs/languages';
import { CARDS_PER_SHEET, printOrder, type Printout, type Printouts } from '#libs/printing';
import { download, page, type Reply } from '../shell/index.js';

export const printForm = printOrder.extend({ medium: z.enum(['browser', 'pdf']).default('browser') });

export function languageOptions(): { value: string; label: string }[] {
  return languageCodes.map((value) => ({ value, label: Language.of(value).name }));
}

export async function printed(printouts: Printouts, printout: Printout, medium: string, back: string): Promise<Reply> {
  const { title, paper } = printout;
  if (medium === 'pdf') return download(`${title}.pdf`, 'application/pdf', await printouts.asPdf(printout));
  const slips = await printouts.asSlips(printout);
  if (paper.endsWith('mm')) return page('print/slips', { title, paper, back, slips }, { layout: 'none' });
  const sheets = Array.from({ length: Math.ceil(slips.length / CARDS_PER_SHEET) }, (_, index) =>
    slips.slice(index * CARDS_PER_SHEET, (index + 1) * CARDS_PER_SHEET),
  );
  return page('print/sheets', { title, paper, back, sheets }, { layout: 'none' });
}

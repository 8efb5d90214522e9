import { speedOf } from '#libs/gateways';
import type { GatewayPlan } from '#libs/inngate';
import { ENGLISH, languageCodes } from '#libs/languages';

export interface Choice {
  value: string;
  label: string;
}

const languageNames = new Intl.DisplayNames(ENGLISH, { type: 'language' });

export const languages: Choice[] = languageCodes.map((code) => ({
  value: code,
  label: languageNames.of(code) ?? code,
}));
export const otherLanguages = languages.filter(({ value }) => value !== ENGLISH);

export const timeZones = ['UTC', ...Intl.supportedValuesOf('timeZone')];

export function gatewayPlanChoice(plan: GatewayPlan): Choice {
  return { value: plan.name, label: `${plan.name} (${speedOf(plan)})` };
}

/** What is stored stays on the list though no longer on offer, or saving the form would drop it unseen. */
export function keeping(choices: Choice[], stored: (string | null | undefined)[], remark: string): Choice[] {
  const gone = [...new Set(stored)].filter((each) => each && !choices.some(({ value }) => value === each)) as string[];
  return [...choices, ...gone.map((value) => ({ value, label: `${value} (${remark})` }))];
}

export function bySlug({ slug, name }: { slug: string; name: string }): Choice {
  return { value: slug, label: name };
}

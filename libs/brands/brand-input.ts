import { z } from 'zod';
import { languageCode, type Texts } from '#libs/languages';
import { field } from '#libs/problems';
import { colour, STANDARD_COLOUR } from './palette.js';

/** A language left blank is dropped, so that its guests read another. */
function texts(maxLength: number): z.ZodType<Texts, Texts> {
  return z
    .record(languageCode, field.paragraphs(maxLength))
    .overwrite((all) => Object.fromEntries(Object.entries(all).filter(([, text]) => text !== '')));
}

const fields = {
  name: field.line(100),
  colour,
  welcome: texts(400).describe('By language.'),
  terms: texts(20_000).describe("By language. Each change makes a new version; none means Foyer's standard terms."),
  landingUrl: field.webAddress.nullable().describe('Where guests continue once online.'),
};

export const newBrand = z.strictObject({
  slug: field.newSlug,
  ...fields,
  colour: fields.colour.default(STANDARD_COLOUR),
  welcome: fields.welcome.default({}),
  terms: fields.terms.default({}),
  landingUrl: fields.landingUrl.default(null),
});
export type NewBrand = z.output<typeof newBrand>;

export const brandChanges = z.strictObject(fields).partial();
export type BrandChanges = z.output<typeof brandChanges>;

/** The parts of its brand that a site may replace. */
export const lookOverrides = z
  .strictObject({ colour, welcome: fields.welcome, landingUrl: field.webAddress })
  .partial();
export type LookOverrides = z.output<typeof lookOverrides>;

export const pictureUse = z.enum(['logo', 'background']);

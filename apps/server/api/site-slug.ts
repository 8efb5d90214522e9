import { z } from 'zod';

/** A site, written as its slug. */
export const siteSlug = z
  .object({ slug: z.string() })
  .transform(({ slug }) => slug)
  .pipe(z.string());

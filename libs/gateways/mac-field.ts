import { z } from 'zod';
import { parseMac } from '#libs/inngate';

export const NOT_A_MAC = 'This must be a MAC address, such as 02:1A:2B:3C:4D:5E.';

export const macField = z
  .string()
  .max(100)
  .transform((text, context) => {
    const mac = parseMac(text);
    if (!mac) context.addIssue(NOT_A_MAC);
    return mac ?? z.NEVER;
  })
  .describe('In any notation.');

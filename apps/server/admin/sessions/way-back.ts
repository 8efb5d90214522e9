import { z } from 'zod';
import type { Form } from '../shell/index.js';

const returning = z.object({ back: z.string().max(2000).optional() });

/** The page on which the form stood, for an action that several pages offer. */
export function wayBack(form: Form, otherwise = '/admin/sessions'): string {
  return form.read(returning).back ?? otherwise;
}

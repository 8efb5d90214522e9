import type { z } from 'zod';
import { Invalid, type FieldErrors } from './problems.js';

const typeNames: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'an object',
  record: 'an object',
};

function plainWords(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'This is required.';
  switch (issue.code) {
    case 'invalid_type':
      return `This must be ${typeNames[issue.expected] ?? issue.expected}.`;
    case 'invalid_value':
      return `This must be one of: ${issue.values.map(String).join(', ')}.`;
    case 'unrecognized_keys':
      return `Unknown field: ${issue.keys.join(', ').slice(0, 200)}.`;
    case 'too_small':
      if (issue.origin === 'array') return `Give at least ${issue.minimum}.`;
      if (issue.origin !== 'string')
        return `This must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}.`;
      return issue.minimum === 1 ? 'This is required.' : `Use at least ${issue.minimum} characters.`;
    case 'too_big':
      if (issue.origin === 'array') return `Give at most ${issue.maximum}.`;
      return issue.origin === 'string'
        ? `Use at most ${issue.maximum} characters.`
        : `This must be at most ${issue.maximum}.`;
    default:
      return undefined;
  }
}

/** The input as the schema's type, or an `Invalid` that names each wrong field. */
export function parse<S extends z.ZodType>(schema: S, input: unknown): z.output<S> {
  const result = schema.safeParse(input, { error: plainWords });
  if (result.success) return result.data;
  const fields: FieldErrors = {};
  for (const { path, message } of result.error.issues.slice(0, 50)) fields[path.join('.')] ??= message;
  throw new Invalid(fields);
}

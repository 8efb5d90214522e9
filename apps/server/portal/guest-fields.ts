import type { Form } from '#libs/logins';

const MAX_FIELDS = 40;
const MAX_LENGTH = 4096;

/** The fields that are each one text of a sane length, and whether any was not. */
export function readFields(sent: unknown): { fields: Form; isMalformed: boolean } {
  const entries = typeof sent === 'object' && sent !== null ? Object.entries(sent as Record<string, unknown>) : [];
  const fields = Object.create(null) as Record<string, string>;
  let isMalformed = entries.length > MAX_FIELDS;
  for (const [name, value] of entries.slice(0, MAX_FIELDS)) {
    if (typeof value === 'string' && value.length <= MAX_LENGTH) fields[name] = value;
    else isMalformed = true;
  }
  return { fields, isMalformed };
}

/** Nobody documents the case of the parameter's name, or whether the gateway notices a `?` before adding its own. */
export function sidIn(url: string): string | undefined {
  return /[?&]sid=([^?&]*)/i.exec(url)?.[1];
}

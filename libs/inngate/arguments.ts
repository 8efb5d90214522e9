import { InvalidArgument } from './errors.js';
import { type MacAddress, parseMac } from './mac-address.js';

/** A module's input under the gateway's own names. What is `undefined` is left out. */
export type Arguments = Readonly<Record<string, string | number | undefined>>;

/** Apache, the likely server, refuses a request line of more than 8,190 bytes. */
const MAX_QUERY_LENGTH = 7500;
/** PHP turns dots and spaces in a name into underscores, so a wider rule would let a name pose as `api_password`. */
const NAME = /^[\w-]+$/;
const NEEDS_NO_ESCAPE = /^[\w.-]*$/;
/** The gateway echoes input unescaped, so a line break in a value would forge a line of its reply. */
const BREAKS_A_REPLY = /[\p{Cc}\p{Cs}\u2028\u2029]/u;

export function encodeArguments(args: Arguments): string {
  let query = '';
  for (const name in args) {
    const value = args[name];
    if (value === undefined) continue;
    if (name === 'op' || name === 'api_password') throw new InvalidArgument(name, 'is set by the client');
    query += `&${identifier('An argument name', name)}=${encodeValue(name, value)}`;
  }
  if (query.length > MAX_QUERY_LENGTH) {
    throw new InvalidArgument('The arguments', `must fit in ${MAX_QUERY_LENGTH} bytes once encoded`);
  }
  return query;
}

export function encodeValue(name: string, value: string | number): string {
  if (typeof value !== 'string' && !Number.isFinite(value)) throw new InvalidArgument(name, 'must be text or a number');
  const written = String(value);
  if (NEEDS_NO_ESCAPE.test(written)) return written;
  if (BREAKS_A_REPLY.test(written)) {
    throw new InvalidArgument(name, 'must not hold line breaks, control characters or broken Unicode');
  }
  return encodeURIComponent(written);
}

// Each check below lets `undefined` through, and returns the value as the gateway wants it.

export function matching<T extends string | undefined>(name: string, value: T, pattern: RegExp, rule: string): T {
  if (value !== undefined && !pattern.test(value)) throw new InvalidArgument(name, `must be ${rule}`);
  return value;
}

export function identifier(name: string, value: string): string {
  return matching(name, required(name, value), NAME, 'letters, digits, "_" and "-" only');
}

export function text<T extends string | undefined>(name: string, value: T, maxLength: number): T {
  if (value !== undefined && value.length > maxLength && Array.from(value).length > maxLength) {
    throw new InvalidArgument(name, `must be at most ${maxLength} characters`);
  }
  return value;
}

/** Text that comes back as one entry of a list, where a `|` would forge another. */
export function listItem<T extends string | undefined>(name: string, value: T, maxLength = Infinity): T {
  if (value?.includes('|')) throw new InvalidArgument(name, 'must not hold "|"');
  return text(name, value, maxLength);
}

export function whole<T extends number | undefined>(name: string, value: T, least = 0, most = Infinity): T {
  if (value !== undefined && !(Number.isSafeInteger(value) && value >= least && value <= most)) {
    const range = most === Infinity ? `of at least ${least}` : `from ${least} to ${most}`;
    throw new InvalidArgument(name, `must be a whole number ${range}`);
  }
  return value;
}

export function choice<T extends string | undefined>(name: string, value: T, choices: readonly string[]): T {
  if (value !== undefined && !choices.includes(value)) {
    throw new InvalidArgument(name, `must be one of ${choices.join(', ')}`);
  }
  return value;
}

export function macAddress(value: string | undefined): MacAddress | undefined {
  if (value === undefined) return undefined;
  const mac = parseMac(value);
  if (!mac) throw new InvalidArgument('mac', 'must be a MAC address, such as 00:22:41:86:DE:AD');
  return mac;
}

export function sessionId(value: string | undefined): string | undefined {
  return matching('sid', value, /^[^\s|]{32}$/, '32 characters');
}

export function required<T>(name: string, value: T | undefined): T {
  if (!isGiven(value)) throw new InvalidArgument(name, 'is required');
  return value as T;
}

export function exactlyOne(candidates: Record<string, unknown>): void {
  if (Object.values(candidates).filter(isGiven).length !== 1) {
    throw new InvalidArgument(Object.keys(candidates).join(' or '), 'is required, and only one of them');
  }
}

export function atLeastOne(candidates: Record<string, unknown>): void {
  if (!Object.values(candidates).some(isGiven)) {
    throw new InvalidArgument(Object.keys(candidates).join(' or '), 'is required');
  }
}

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null && value !== '';
}

import { isUtf8 } from 'node:buffer';
import { NotAnInnGate } from './errors.js';
import { type MacAddress, parseMac } from './mac-address.js';
import { readFlag, readNumber } from './values.js';

/** Keys that any reply may carry, whatever the module. */
const ENVELOPE = ['op', 'version', 'result', 'resultcode', 'error', 'api_interface', 'api_password'];
/** A second, different value for one of these can only be echoed text posing as a line. */
const DECISIVE = ['resultcode', 'client_mac'];
const KEY = /^[^\s<>|]+$/;

/** The `key = value` lines of one answer. Its readers give `undefined` for what is absent or blank. */
export class Reply {
  readonly #first = new Map<string, string>();
  readonly #lines: readonly (readonly [key: string, value: string])[];

  constructor(body: Buffer) {
    this.#lines = readLines(body.toString(isUtf8(body) ? 'utf8' : 'latin1'));
    for (const [key, value] of this.#lines) {
      const earlier = this.#first.get(key);
      if (earlier === undefined) this.#first.set(key, value);
      else if (earlier !== value && DECISIVE.includes(key)) throw new NotAnInnGate('malformed');
    }
  }

  /** Each key with its first value, as sent. */
  get fields(): Readonly<Record<string, string>> {
    return Object.setPrototypeOf(Object.fromEntries(this.#first), null) as Record<string, string>;
  }

  text(key: string): string | undefined {
    return this.#first.get(key) || undefined;
  }

  number(key: string): number | undefined {
    return readNumber(this.#first.get(key));
  }

  flag(key: string): boolean | undefined {
    return readFlag(this.#first.get(key));
  }

  mac(key: string): MacAddress | undefined {
    const written = this.#first.get(key);
    return written ? parseMac(written) : undefined;
  }

  list(key: string): string[] {
    return this.text(key)?.split('|') ?? [];
  }

  /** Every value of a key that is sent more than once. */
  all(key: string): string[] {
    return this.#lines.filter(([name]) => name === key).map(([, value]) => value);
  }

  /** The cells of `prefix_1`, `prefix_2`, … in the order of their numbers. */
  rows(prefix: string): string[][] {
    const numbered = new RegExp(`^${prefix}_\\d+$`, 'i');
    return [...this.#first]
      .filter(([key]) => numbered.test(key))
      .map(([key, value]) => ({ position: Number(key.slice(prefix.length + 1)), cells: value.split('|') }))
      .sort((a, b) => a.position - b.position)
      .map(({ cells }) => cells);
  }

  /** The fields that are neither the envelope nor among `known`. */
  others(known: readonly string[]): Record<string, string> {
    const others = [...this.#first.keys()].filter((key) => !known.includes(key) && !ENVELOPE.includes(key));
    return Object.fromEntries(others.map((key) => [key, this.#first.get(key) ?? '']));
  }
}

function readLines(body: string): [key: string, value: string][] {
  const text = body.trim();
  if (text === '') throw new NotAnInnGate('empty');
  if (text.startsWith('<')) throw new NotAnInnGate('html');

  const lines: [string, string][] = [];
  for (const line of text.split('\n')) {
    const equals = line.indexOf('=');
    const key = equals < 0 ? '' : line.slice(0, equals).trim();
    if (KEY.test(key)) {
      lines.push([key === 'Op' ? 'op' : key, line.slice(equals + 1).trim()]);
      continue;
    }
    // A message typed at the front desk can run over several lines.
    const previous = lines.at(-1);
    if (previous && line.trim() && /^message_\d/i.test(previous[0])) previous[1] += `\n${line.trim()}`;
  }
  return lines;
}

/** For a field of a read without which the answer means nothing. */
export function promised<T>(value: T | undefined): T {
  if (value === undefined) throw new NotAnInnGate('malformed');
  return value;
}

import type { Clock } from '../gateway/clock.js';
import type { Gateway } from '../gateway/gateway.js';
import { isMac } from '../gateway/lan.js';
import { refuse } from '../gateway/refusal.js';

/** A field that is `undefined` is left out of the reply. */
export type Fields = Record<string, string | number | undefined>;
export type Module = (args: Arguments, gateway: Gateway) => Fields;
export type Modules = Record<string, Module>;

/** A call's arguments. Each reader takes a blank for absent, and refuses a bad value with code 90. */
export class Arguments {
  constructor(readonly values: Record<string, string>) {}

  /** True for a blank too, which some modules give a meaning. */
  has(name: string): boolean {
    return Object.hasOwn(this.values, name);
  }

  text(name: string, longest = Infinity): string | undefined {
    const value = this.values[name] || undefined;
    return (value?.length ?? 0) > longest ? refuse(90, `${name} is over ${longest} characters`) : value;
  }

  required(name: string, longest?: number): string {
    return this.text(name, longest) ?? refuse(1, name);
  }

  matching(name: string, pattern: RegExp): string | undefined {
    const value = this.text(name);
    return value === undefined || pattern.test(value) ? value : refuse(90, name);
  }

  integer(name: string, least = 0, most = Number.MAX_SAFE_INTEGER): number | undefined {
    const digits = this.matching(name, /^\d+$/);
    if (digits === undefined) return undefined;
    const value = Number(digits);
    return value >= least && value <= most ? value : refuse(90, `${name} is out of range`);
  }

  oneOf<const Choice extends string>(name: string, choices: readonly Choice[]): Choice | undefined {
    const value = this.text(name);
    return value === undefined ? undefined : (choices.find((choice) => choice === value) ?? refuse(90, name));
  }

  mac(name = 'client_mac'): string | undefined {
    const value = this.text(name);
    return value === undefined || isMac(value) ? value?.toUpperCase() : refuse(90, name);
  }

  /** Epoch ms. */
  date(name: string, clock: Clock): number | undefined {
    const value = this.text(name);
    return value === undefined ? undefined : (clock.read(value) ?? refuse(90, name));
  }

  except(names: readonly string[]): Record<string, string> {
    return Object.fromEntries(Object.entries(this.values).filter(([name]) => !names.includes(name)));
  }
}

type Cell = string | number | undefined;

export const yesNo = (flag: unknown): string => (flag ? 'yes' : 'no');
export const onOff = (flag: unknown): string => (flag ? 'on' : 'off');

export function numberedRows(prefix: string, rows: Cell[][]): Fields {
  return Object.fromEntries(rows.map((row, index) => [`${prefix}_${index + 1}`, row.join('|')]));
}

/** Turns records into one list a field, each with an entry for every record. */
export function lists(records: Fields[]): Fields {
  const names = Object.keys(records[0] ?? {});
  return Object.fromEntries(names.map((name) => [name, records.map((record) => record[name]).join('|')]));
}

export function isWithin(value: number | undefined, from: number | undefined, until: number | undefined): boolean {
  if (from === undefined && until === undefined) return true;
  return value !== undefined && value >= (from ?? -Infinity) && value <= (until ?? Infinity);
}

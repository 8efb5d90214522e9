import type { DateTime } from 'luxon';
import { unixSeconds } from '../gateway/clock.js';
import type { DataEntry, Gateway } from '../gateway/gateway.js';
import { refuse } from '../gateway/refusal.js';
import { isWithin, type Arguments, type Modules } from './module.js';

const RESERVED = ['timestamp', 'api_interface', 'version', 'result', 'resultcode'];
const FILTERS = ['name', 'key', 'after_timestamp', 'before_timestamp'];
/** PHP's date letters, as Luxon's tokens. */
const PHP_DATE: Record<string, string> = {
  ...{ Y: 'yyyy', y: 'yy', m: 'MM', n: 'M', M: 'LLL', F: 'LLLL', d: 'dd', j: 'd', D: 'ccc', l: 'cccc' },
  ...{ H: 'HH', G: 'H', h: 'hh', g: 'h', i: 'mm', s: 'ss', A: 'a', O: 'ZZZ', P: 'ZZ', U: 'X' },
  ...{ c: "yyyy-MM-dd'T'HH:mm:ssZZ", r: 'ccc, dd LLL yyyy HH:mm:ss ZZZ' },
};

export const dataModules: Modules = {
  data_set(args, { data, clock }) {
    const name = args.required('name', 32);
    const key = args.required('key', 64);
    const fields = args.except(['name', 'key']);
    if (RESERVED.some((reserved) => args.has(reserved))) refuse(90, 'a field has a reserved name');
    if (Object.keys(fields).length === 0) refuse(1, 'a field to store');
    data.set(addressOf({ name, key }), { name, key, fields, timestamp: unixSeconds(clock.now()) });
    return {};
  },

  data_get(args, { data, clock }) {
    const address = addressOf({ name: args.required('name'), key: args.required('key') });
    const { name, key, timestamp, fields } = data.get(address) ?? refuse(90, 'no match');
    return { name, key, timestamp: phpDate(args.text('timestamp') ?? 'U', clock.local(timestamp * 1000)), ...fields };
  },

  data_get_keys(args, gateway) {
    const keys = new Set(matching(args, gateway).map(({ key }) => key));
    return { keys: [...keys].join('|'), count: keys.size };
  },

  data_get_names(args, gateway) {
    const names = new Set(matching(args, gateway).map(({ name }) => name));
    return { names: [...names].join('|'), count: names.size };
  },

  data_delete(args, gateway) {
    if (!FILTERS.some((filter) => args.text(filter))) refuse(1, FILTERS.join(' or '));
    const entries = matching(args, gateway);
    for (const entry of entries) gateway.data.delete(addressOf(entry));
    return { count: entries.length };
  },
};

function addressOf({ name, key }: Pick<DataEntry, 'name' | 'key'>): string {
  return JSON.stringify([name, key]);
}

function matching(args: Arguments, { data, clock }: Gateway): DataEntry[] {
  const [name, key] = [args.text('name'), args.text('key')];
  const after = args.integer('after_timestamp');
  const before = args.text('before_timestamp') === 'now' ? unixSeconds(clock.now()) : args.integer('before_timestamp');
  return [...data.values()].filter(
    (entry) =>
      (!name || entry.name === name) && (!key || entry.key === key) && isWithin(entry.timestamp, after, before),
  );
}

function phpDate(format: string, date: DateTime): string {
  return format.replace(/\\(.)|[a-z]/gi, (letter, escaped?: string) => {
    const token = PHP_DATE[letter];
    return escaped ?? (token ? date.toFormat(token) : letter);
  });
}

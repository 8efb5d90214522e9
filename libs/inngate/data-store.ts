import { type Arguments, atLeastOne, listItem, required } from './arguments.js';
import { InvalidArgument } from './errors.js';
import { ResultCode } from './result-codes.js';
import type { Sender } from './sender.js';

export interface DataKey {
  name: string;
  key: string;
}

/** Both ends are inclusive. */
export interface DataFilters extends Partial<DataKey> {
  after?: Date;
  before?: Date | 'now';
}

export interface DataEntry extends DataKey {
  storedAt: Date | undefined;
  /** The time of storing as the gateway wrote it, in `timestampFormat` if one was given. */
  timestamp: string | undefined;
  fields: Record<string, string>;
}

const RESERVED = ['name', 'key', 'timestamp', 'op', 'api_interface', 'version', 'result', 'resultcode'];

/** The gateway's small store of named records. */
export class DataStore {
  constructor(private readonly sender: Sender) {}

  /** `data_set` */
  async set({ fields, ...entry }: DataKey & { fields: Record<string, string | number> }): Promise<void> {
    const names = Object.keys(fields);
    if (names.length === 0) throw new InvalidArgument('fields', 'must hold at least one field');
    const reserved = names.find((name) => RESERVED.includes(name));
    if (reserved) throw new InvalidArgument('fields', `must not be named ${reserved}`);
    await this.sender.send('data_set', { ...entryArguments(entry), ...fields });
  }

  /** `data_get`: `undefined` if nothing matches. `timestampFormat` is a PHP date format. */
  async get({ name, key, timestampFormat }: DataKey & { timestampFormat?: string }): Promise<DataEntry | undefined> {
    const args = { ...entryArguments({ name, key }), timestamp: timestampFormat };
    const reply = await this.sender.send('data_get', args, { accept: (code) => code === ResultCode.BadValue });
    if (reply.number('resultcode') !== ResultCode.Ok) return undefined;

    const timestamp = reply.text('timestamp');
    const storedAt = timestampFormat ? undefined : this.sender.clock.readInstant(timestamp);
    const error = reply.fields.error;
    return { name, key, storedAt, timestamp, fields: { ...reply.others(RESERVED), ...(error && { error }) } };
  }

  /** `data_get_keys` */
  async keys(filters: Omit<DataFilters, 'key'> = {}): Promise<string[]> {
    return (await this.sender.send('data_get_keys', await this.filterArguments(filters))).list('keys');
  }

  /** `data_get_names` */
  async names(filters: Omit<DataFilters, 'name'> = {}): Promise<string[]> {
    return (await this.sender.send('data_get_names', await this.filterArguments(filters))).list('names');
  }

  /** `data_delete`: how many were deleted. */
  async delete({ name, key, after, before }: DataFilters): Promise<number> {
    atLeastOne({ name, key, after, before });
    const reply = await this.sender.send('data_delete', await this.filterArguments({ name, key, after, before }));
    return reply.number('count') ?? 0;
  }

  private async filterArguments({ name, key, after, before }: DataFilters): Promise<Arguments> {
    // The gateway may take a blank filter for none, and so delete far more than was meant.
    if (name === '' || key === '') throw new InvalidArgument(name === '' ? 'name' : 'key', 'must not be blank');
    const clock = await this.sender.clockFor(after, before);
    return {
      ...keyArguments({ name, key }),
      after_timestamp: clock.write('after', after),
      before_timestamp: clock.write('before', before),
    };
  }
}

function entryArguments({ name, key }: DataKey): Arguments {
  return keyArguments({ name: required('name', name), key: required('key', key) });
}

function keyArguments({ name, key }: Partial<DataKey>): Arguments {
  return { name: listItem('name', name, 32), key: listItem('key', key, 64) };
}

import { required } from './arguments.js';
import { promised } from './reply.js';
import { ResultCode } from './result-codes.js';
import type { Sender } from './sender.js';
import { type Cells, fitRow } from './tables.js';
import { readFlag, readNumber } from './values.js';

/** A limit that is switched off is `undefined`. */
export interface GatewayPlan {
  id: number;
  name: string;
  /** `unlimited`, `fixed_duration`, `stored_duration` or `stored_volume`. */
  type: string;
  /** A decimal, such as `4.50`, in whatever currency the gateway is set to. */
  price: string | undefined;
  durationMinutes: number | undefined;
  volumeMegabytes: number | undefined;
  /** `change` or `logout`. */
  whenVolumeSpent: string | undefined;
  downloadBitsPerSecond: number | undefined;
  uploadBitsPerSecond: number | undefined;
  /** `on`, `ask` or `off`. */
  publicIp: string | undefined;
  relogin: boolean;
  fairUse: boolean;
}

const BITS_PER_SECOND = new Map([
  ['bps', 1],
  ['kbps', 1e3],
  ['mbps', 1e6],
]);

export class Plans {
  constructor(private readonly sender: Sender) {}

  /** `plan_get_all` */
  async list(): Promise<GatewayPlan[]> {
    const reply = await this.sender.send('plan_get_all');
    return reply.rows('record').map((row) => readPlan(fitRow(row, 18, 17)));
  }

  /** `plan_get_id`: `undefined` if no plan has this name. */
  async getId({ name }: { name: string }): Promise<number | undefined> {
    const accept = (code: number): boolean => code === ResultCode.UnknownPlan;
    const reply = await this.sender.send('plan_get_id', { plan_name: required('name', name) }, { accept });
    return reply.number('resultcode') === ResultCode.Ok ? promised(reply.number('plan_id')) : undefined;
  }
}

function readPlan(cells: Cells): GatewayPlan {
  const [id, price, type] = cells;
  const [publicIp, relogin, fairUse, name] = cells.slice(14);
  return {
    id: promised(readNumber(id)),
    name: name ?? '',
    type: promised(type),
    price,
    durationMinutes: limit(cells.slice(3)),
    volumeMegabytes: limit(cells.slice(5)),
    whenVolumeSpent: cells[7],
    downloadBitsPerSecond: speed(cells.slice(8)),
    uploadBitsPerSecond: speed(cells.slice(11)),
    publicIp,
    relogin: readFlag(relogin) ?? false,
    fairUse: readFlag(fairUse) ?? false,
  };
}

function limit([switchedOn, amount]: Cells): number | undefined {
  return readFlag(switchedOn) ? readNumber(amount) : undefined;
}

function speed([switchedOn, amount, unit = '']: Cells): number | undefined {
  const rate = limit([switchedOn, amount]);
  return rate === undefined ? undefined : Math.round(rate * promised(BITS_PER_SECOND.get(unit.toLowerCase())));
}

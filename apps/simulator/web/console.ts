import { Device } from '../device.js';
import type { Faults } from '../faults.js';
import type { Gateway } from '../gateway/gateway.js';
import type { Page } from './pages.js';

const MEGABYTE = 1024 * 1024;
const ROWS_SHOWN = 50;

interface Switch {
  label: string;
  effect: string;
  isOn(faults: Faults, gateway: Gateway): boolean;
  turn(on: boolean, faults: Faults, gateway: Gateway): unknown;
}

const SWITCHES: Record<string, Switch> = {
  slow: {
    label: 'Slow',
    effect: 'Each reply takes two seconds.',
    isOn: (faults) => faults.delayMs > 0,
    turn: (on, faults) => faults.slow(on ? 2000 : 0),
  },
  down: {
    label: 'Down',
    effect: 'The API takes no connection.',
    isOn: (faults) => faults.state === 'down',
    turn: (on, faults) => (on ? faults.down() : faults.up()),
  },
  hang: {
    label: 'Hanging',
    effect: 'Calls get no answer.',
    isOn: (faults) => faults.state === 'hanging',
    turn: (on, faults) => (on ? faults.hang() : faults.up()),
  },
  clock: {
    label: 'Wrong clock',
    effect: 'Three hours ahead.',
    isOn: (_, { clock }) => clock.skewMs !== 0,
    turn: (on, faults) => faults.skewClock(on ? 3 * 3_600_000 : 0),
  },
  pms: {
    label: 'PMS down',
    effect: 'Room look-ups and charges fail.',
    isOn: (_, { pms }) => pms.isDown,
    turn: (on, _, { pms }) => pms.down(on),
  },
};

const MISHAPS: Record<string, { label: string; done: string; cause(faults: Faults): unknown }> = {
  login: {
    label: "Lose the next login's reply",
    done: 'The next login will succeed, and its reply will be lost.',
    cause: (faults) => faults.loseReply('auth_login'),
  },
  charge: {
    label: "Lose the next room charge's reply",
    done: 'The next room charge will be posted, and its reply will be lost.',
    cause: (faults) => faults.loseReply('pms_post'),
  },
  reboot: {
    label: 'Reboot',
    done: 'The gateway has rebooted: everyone is offline.',
    cause: (faults) => faults.reboot(),
  },
  clear: { label: 'Clear API faults', done: 'The API is healthy again.', cause: (faults) => faults.clear() },
};

/** The page on which a person plays guests and breaks the gateway. */
export class Console {
  constructor(
    private readonly gateway: Gateway,
    private readonly faults: Faults,
  ) {}

  page(done = ''): Page {
    const { gateway, faults } = this;
    const devices = gateway.lan
      .all()
      .map((client) => new Device(gateway, client))
      .reverse();
    const guests = gateway.pms.guests().slice(0, ROWS_SHOWN);
    const data = {
      done: MISHAPS[done]?.done,
      locations: gateway.lan.locations,
      online: devices.filter((device) => device.online).length,
      seen: devices.length,
      hidden: Math.max(0, devices.length - ROWS_SHOWN),
      devices: devices.slice(0, ROWS_SHOWN).map((device) => describeDevice(gateway, device)),
      guests: guests.map((guest) => ({ ...guest, leaves: gateway.clock.local(guest.departure).toISODate() })),
      switches: Object.entries(SWITCHES).map(([name, it]) => ({ name, ...it, on: it.isOn(faults, gateway) })),
      mishaps: Object.entries(MISHAPS).map(([name, { label }]) => ({ name, label })),
    };
    return { view: 'console', title: 'Gateway simulator', data };
  }

  /** Gives the path to go on to. */
  flip({ on, off, cause }: Record<string, string>): string {
    const name = on ?? off ?? cause ?? '';
    if (!Object.hasOwn(cause ? MISHAPS : SWITCHES, name)) throw new RangeError(`There is no fault "${name}".`);
    if (cause) MISHAPS[name]?.cause(this.faults);
    else SWITCHES[name]?.turn(on !== undefined, this.faults, this.gateway);
    return cause ? `/?done=${name}#faults` : '/#faults';
  }
}

export function describeDevice({ lan }: Gateway, device: Device): object {
  const { mac, ip, vlan, online, secondsLeft, bytesLeft, bytesUsed } = device;
  const megabytes = (bytes: number): string => `${Math.round(bytes / MEGABYTE)} MB`;
  const left = [
    secondsLeft === undefined ? '' : `${Math.ceil(secondsLeft / 60)} min left`,
    bytesLeft === undefined ? '' : `${megabytes(bytesLeft)} left`,
  ];
  const location = lan.location(device.location)?.name ?? `Location ${device.location}`;
  const plan = [device.account?.planName, ...left].filter(Boolean).join(', ');
  return { mac, ip, vlan, online, away: !device.client.connected, location, plan, used: megabytes(bytesUsed) };
}

import type { Device, Simulator } from '../../apps/simulator/index.js';

export interface Hotel {
  slug: string;
  gateway: Simulator;
  reboots: number;
}

export interface Seat {
  hotel: Hotel;
  device: Device;
  /** How often the gateway had admitted the device before it joined this party. */
  loginsBefore?: number;
  /** The hotel's count of reboots when Foyer last told the device that it was online. */
  welcomedAt?: number;
  /** To another voucher. */
  hasMovedOn?: boolean;
}

/** The devices that share one voucher, member or room. */
export interface Party {
  name: string;
  method: 'voucher' | 'member' | 'room';
  fields: Record<string, string>;
  voucherId?: string;
  seats: Seat[];
  mostOnline: number;
  /** Foyer has confirmed a revocation or a refund. */
  isEnded?: boolean;
}

export interface Receipt {
  id: string;
  receiptNumber: string;
  total: number;
}

export const wasAdmitted = ({ device, loginsBefore = 0 }: Seat) => device.client.logins > loginsBefore;

export const isOnline = (seat: Seat) => seat.device.online && wasAdmitted(seat) && !seat.hasMovedOn;

/** What guests and staff were told during a run, kept apart from Foyer's books and the gateways'. */
export class Diary {
  readonly parties: Party[] = [];
  /** Of sales and refunds. */
  readonly receipts: Receipt[] = [];
  /** What no fault excuses: a 500, a request that is never answered, a server that ends by itself. */
  readonly surprises: string[] = [];
  readonly counts: Record<string, number> = {};

  count(what: string) {
    this.counts[what] = (this.counts[what] ?? 0) + 1;
  }

  addParty(party: Omit<Party, 'seats' | 'mostOnline'>): Party {
    const added = { ...party, seats: [], mostOnline: 0 };
    this.parties.push(added);
    return added;
  }

  countHeads(party: Party) {
    party.mostOnline = Math.max(party.mostOnline, party.seats.filter(isOnline).length);
  }
}

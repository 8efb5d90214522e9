import type { Device, DeviceOptions, Simulator } from '../../apps/simulator/index.js';
import { Visitor, type Fields } from './visitor.js';

/** A guest's device on a hotel's Wi-Fi, with a captive-portal browser that keeps no cookies. */
export class Guest extends Visitor {
  constructor(
    origin: string,
    readonly hotel: Hotel,
    readonly device: Device,
  ) {
    super(origin);
  }

  get mac() {
    return this.device.mac;
  }

  get online() {
    return this.device.online;
  }

  /** The page to which the gateway sends this device. */
  arrive() {
    return this.get(`/login/${this.hotel.slug}?sid=${this.device.sid()}`);
  }

  /** Fills in one method's form and returns the reply: a 303 on success. */
  async logIn(method: string, fields: Fields = {}) {
    return (await this.arrive()).submit(`input[name=method][value=${method}]`, fields);
  }

  /** Posts with the SID alone, without loading the form. */
  postLogin(method: string, fields: Fields = {}) {
    return this.post(`/login/${this.hotel.slug}`, { sid: this.device.sid(), method, ...fields });
  }
}

export class Hotel {
  constructor(
    private readonly origin: string,
    readonly id: string,
    readonly slug: string,
    readonly gateway: Simulator,
  ) {}

  guest(options: DeviceOptions = {}) {
    return new Guest(this.origin, this, this.gateway.connect(options));
  }
}

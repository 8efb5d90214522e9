import type { MacAddress } from '#libs/inngate';
import type { Site } from '#libs/sites';

/** What the gateway says of a device. None of it ever comes from the device's own request. */
export interface Device {
  mac: MacAddress;
  ip?: string;
  locationIndex?: number;
  vlan?: string;
  ppli?: string;
}

/** A device at a site's door. */
export interface Visit {
  site: Site;
  sid: string;
  device: Device;
  /** The address that the request came from, which a whole hotel may share. */
  address?: string;
}

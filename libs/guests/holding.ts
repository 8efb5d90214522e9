import type { Device, Pass } from '#libs/access';
import type { GuestActor } from '#libs/audit';
import type { Site } from '#libs/sites';

/** A guest who has proved that a live pass is theirs, and the device from which they ask. */
export interface Holding {
  site: Site;
  pass: Pass;
  device: Device;
  address?: string;
}

export function guestOf({ device, address }: Holding): GuestActor {
  return { mac: device.mac, address };
}

import { macAddress, required } from './arguments.js';
import { promised } from './reply.js';
import type { CallOptions, Sender } from './sender.js';

export interface ConnectedDevice {
  connected: true;
  loggedIn: boolean;
  internetAccess: boolean;
  /** Above 1, the device has probably left. */
  failedProbes: number;
  ip: string | undefined;
  ppli: string | undefined;
  vlan: string | undefined;
  vlanMoved: boolean | undefined;
  locationIndex: number | undefined;
  url: string | undefined;
}

export type DeviceStatus = { connected: false } | ConnectedDevice;

export class Devices {
  constructor(private readonly sender: Sender) {}

  /** `device_status` */
  async status({ mac }: { mac: string }, options?: CallOptions): Promise<DeviceStatus> {
    const reply = await this.sender.send('device_status', { client_mac: macAddress(required('mac', mac)) }, options);
    if (!promised(reply.flag('connected'))) return { connected: false };
    return {
      connected: true,
      loggedIn: promised(reply.flag('logged_in')),
      internetAccess: reply.flag('internet_access') ?? false,
      failedProbes: reply.number('failed_probes') ?? 0,
      ip: reply.text('client_ip'),
      ppli: reply.text('ppli'),
      vlan: reply.text('vlan'),
      vlanMoved: reply.flag('vlan_moved'),
      locationIndex: reply.number('location_index'),
      url: reply.text('url'),
    };
  }
}

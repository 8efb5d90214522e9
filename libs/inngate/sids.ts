import { required, sessionId } from './arguments.js';
import type { MacAddress } from './mac-address.js';
import { promised } from './reply.js';
import type { Sender } from './sender.js';

export interface SidDetails {
  sid: string;
  mac: MacAddress;
  ip: string | undefined;
  /** The gateway's interface, such as `eth0.210`. */
  ppli: string | undefined;
  vlan: string | undefined;
  locationIndex: number | undefined;
  /** Whatever else `auth_init` was given, which may include its `secret`: do not log it. */
  extras: Record<string, string>;
}

const OWN_FIELDS = ['sid', 'client_mac', 'client_ip', 'ppli', 'vlan', 'location_index'];

export class Sids {
  constructor(private readonly sender: Sender) {}

  /** `sid_get`: the device behind a SID. An unknown one is refused with `ResultCode.UnknownSid`. */
  async get({ sid }: { sid: string }): Promise<SidDetails> {
    const reply = await this.sender.send('sid_get', { sid: sessionId(required('sid', sid)) });
    return {
      sid,
      mac: promised(reply.mac('client_mac')),
      ip: reply.text('client_ip'),
      ppli: reply.text('ppli'),
      vlan: reply.text('vlan'),
      locationIndex: reply.number('location_index'),
      extras: reply.others(OWN_FIELDS),
    };
  }
}

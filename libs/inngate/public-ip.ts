import { exactlyOne, macAddress, required, sessionId } from './arguments.js';
import type { Sender } from './sender.js';

export class PublicIp {
  constructor(private readonly sender: Sender) {}

  /** `publicip_get`: gives a public address to the device with this `sid`, or `mac` and `ppli`. It does not say which. */
  async get({ sid, mac, ppli }: { sid?: string; mac?: string; ppli?: string }): Promise<void> {
    exactlyOne({ sid, mac });
    if (mac) required('ppli', ppli);
    await this.sender.send('publicip_get', { sid: sessionId(sid), client_mac: macAddress(mac), ppli });
  }
}

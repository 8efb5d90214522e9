import { required } from './arguments.js';
import type { Sender } from './sender.js';

export type BrowserKind = 'pda' | 'phone' | 'other';

export class Browser {
  constructor(private readonly sender: Sender) {}

  /** `browser`: what kind of device the gateway takes a user agent for. */
  async detect({ userAgent }: { userAgent: string }): Promise<BrowserKind> {
    const kind = (await this.sender.send('browser', { useragent: required('userAgent', userAgent) })).text('browser');
    return kind === 'pda' || kind === 'phone' ? kind : 'other';
  }
}

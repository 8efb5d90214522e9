import { Pool } from 'undici';
import type { Simulator } from '../../apps/simulator/index.js';

export interface Door {
  slug: string;
  gateway: Simulator;
}

const FORM = { 'content-type': 'application/x-www-form-urlencoded' };
const BROWSER = { 'accept-encoding': 'gzip', 'accept-language': 'en-GB,en;q=0.9' };

/** New devices that each load the form and post it, taking the sites in turn. */
export class Guests {
  private readonly pool: Pool;
  private turn = 0;

  constructor(
    url: string,
    private readonly doors: Door[],
  ) {
    this.pool = new Pool(url);
  }

  /** Succeeds only if the gateway itself then has the device online. */
  async logIn(fields: string) {
    const { slug, gateway } = this.doors[this.turn++ % this.doors.length]!;
    const device = gateway.connect();
    const sid = device.sid();
    const form = await this.pool.request({ method: 'GET', path: `/login/${slug}?sid=${sid}`, headers: BROWSER });
    const visit = /name="visit" value="([^"]+)"/.exec(await form.body.text())?.[1];
    if (form.statusCode !== 200 || !visit) throw new Error(`the form gave ${form.statusCode}`);

    const body = `sid=${sid}&visit=${visit}&${fields}`;
    const reply = await this.pool.request({
      method: 'POST',
      path: `/login/${slug}`,
      headers: { ...BROWSER, ...FORM },
      body,
    });
    await reply.body.dump();
    if (reply.statusCode !== 303 || !device.online) throw new Error(`the post gave ${reply.statusCode}`);
    return device;
  }

  close() {
    return this.pool.destroy();
  }
}

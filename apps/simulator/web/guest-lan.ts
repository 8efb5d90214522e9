import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Device, Doorway } from '../device.js';
import type { Faults } from '../faults.js';
import type { Gateway } from '../gateway/gateway.js';
import { Console } from './console.js';
import { processOwnLogin } from './own-login.js';
import { notice, render, type Outcome } from './pages.js';
import { browse, internetPath, startLogin } from './walled-garden.js';

const LONGEST_FORM_BYTES = 16 * 1024;
const DOWNLOAD_BYTES = 100 * 1024 * 1024;
const PAGE_HEADERS = {
  'Content-Type': 'text/html; charset=utf-8',
  'Content-Security-Policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'",
  'Cache-Control': 'no-store',
};

type Form = Record<string, string>;

/** All that a browser on the guest LAN can reach. */
export class GuestLan {
  private readonly console: Console;

  constructor(
    private readonly gateway: Gateway,
    private readonly doorway: Doorway,
    faults: Faults,
  ) {
    this.console = new Console(gateway, faults);
  }

  async handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const outcome = await this.serve(request).catch((error: unknown) =>
      error instanceof RangeError
        ? notice(400, 'That did not work', error.message)
        : notice(500, 'The simulator failed', String(error)),
    );
    if ('redirect' in outcome) {
      response.writeHead(request.method === 'POST' ? 303 : 302, { Location: outcome.redirect }).end();
    } else {
      const html = render(outcome, this.gateway.settings.name);
      response.writeHead(outcome.status ?? 200, PAGE_HEADERS).end(html);
    }
  }

  private async serve(request: IncomingMessage): Promise<Outcome> {
    const [path = '', ...query] = (request.url ?? '').split('?');
    const isPost = request.method === 'POST';
    const form: Form = Object.fromEntries([
      ...new URLSearchParams(query.join('?')),
      ...new URLSearchParams(isPost ? await readBody(request) : ''),
    ]);

    if (path === '/login.init') return startLogin(this.gateway, this.deviceOf(form));
    if (path === '/login/main.ant') return processOwnLogin(this.gateway, this.deviceOf(form), form);
    if (path === '/internet') return browse(this.gateway, this.deviceOf(form));
    if (path === '/') return this.console.page(form.done);
    if (isPost && request.headers['sec-fetch-site'] === 'cross-site') {
      return notice(403, 'Not from here', "Only the simulator's own page can work its controls.");
    }
    const next = isPost ? this.control(path, form) : undefined;
    return next
      ? { redirect: next }
      : notice(404, 'No such page', 'The simulated gateway has no page at this address.');
  }

  private control(path: string, form: Form): string | undefined {
    switch (path) {
      case '/play':
        return internetPath(this.connect(form));
      case '/download':
        this.deviceOf(form).use(DOWNLOAD_BYTES);
        return internetPath(this.deviceOf(form));
      case '/leave':
        this.deviceOf(form).leave();
        return '/#devices';
      case '/check-out':
        this.gateway.pms.checkOut(form.room ?? '');
        return '/#guests';
      case '/faults':
        return this.console.flip(form);
      default:
        return undefined;
    }
  }

  private deviceOf(form: Form): Device {
    return this.connect({ ...form, mac: form.mac || (this.doorway.lastPlayed?.mac ?? '') });
  }

  private connect({ mac, location, vlan, requested_url: wants }: Form): Device {
    const digits = mac?.replace(/[\s:.-]/g, '') ?? '';
    return this.doorway.connect({
      mac: digits.length === 12 ? digits.replace(/..(?!$)/g, '$&:') : mac?.trim() || undefined,
      location: location || undefined,
      vlan: vlan?.trim() || undefined,
      wants: wants || undefined,
    });
  }
}

async function readBody(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request as AsyncIterable<Buffer>) {
    if ((bytes += chunk.length) <= LONGEST_FORM_BYTES) chunks.push(chunk);
  }
  if (bytes > LONGEST_FORM_BYTES) throw new RangeError(`The form is over ${LONGEST_FORM_BYTES} bytes.`);
  return Buffer.concat(chunks).toString();
}

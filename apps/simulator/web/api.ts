import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Faults } from '../faults.js';
import { unixSeconds } from '../gateway/clock.js';
import type { Gateway } from '../gateway/gateway.js';
import type { Quirks } from '../gateway/quirks.js';
import { answer, type Call } from '../modules/dispatch.js';

const CALLS_KEPT = 200_000;
const OVERSIZED_BYTES = 80 * 1024 * 1024;
const HTML = { 'Content-Type': 'text/html' };
const htmlPage = (title: string): string => `<html><head><title>${title}</title></head><body>${title}</body></html>\n`;

/** The HTTP side of `/api/`: it reads a call, lets the faults have their way, and sends the reply. */
export class Api {
  readonly calls: Call[] = [];
  private second = { at: 0, calls: 0 };

  constructor(
    private readonly gateway: Gateway,
    private readonly faults: Faults,
    private readonly recordCalls: boolean,
  ) {}

  /** Only the query string counts, whatever the method. */
  handle(request: IncomingMessage, response: ServerResponse): void {
    const { quirks } = this.gateway;
    const url = request.url ?? '';
    const queryAt = url.includes('?') ? url.indexOf('?') : url.length;
    response.sendDate = false;
    if (this.faults.state === 'down') return void response.destroy();
    if (!/^\/api\/(index\.php)?$/.test(url.slice(0, queryAt))) {
      return void response.writeHead(404, HTML).end(htmlPage('Not Found'));
    }
    if (quirks.callerBlocked !== 'no') return turnAway(response, quirks.callerBlocked);
    if (this.isOverRate()) return void response.writeHead(429, HTML).end(htmlPage('Too Many Requests'));

    const { op = '', api_password: password, ...args } = Object.fromEntries(new URLSearchParams(url.slice(queryAt)));
    const call = { op, args };
    if (this.faults.state === 'hanging') return this.record(call);
    const mishap = this.faults.next(op);
    if (mishap?.kind === 'lose-request') return void response.destroy();
    this.record(call);

    const act = (): void => {
      try {
        const reply = answer(this.gateway, call, password, mishap?.kind === 'refuse' ? mishap.code : undefined);
        const finish = (): void =>
          mishap?.kind === 'lose-reply' ? void response.destroy() : this.send(response, reply.text, reply.failed);
        if (this.faults.delayMs > 0) setTimeout(finish, this.faults.delayMs).unref();
        else finish();
      } catch (error) {
        response.writeHead(500, { 'Content-Type': 'text/plain' }).end(`The simulator failed: ${String(error)}\n`);
      }
    };
    if (mishap?.kind !== 'hold') return act();
    mishap.arrive();
    void mishap.released.then(act);
  }

  private send(response: ServerResponse, text: string, failed: boolean): void {
    const { quirks, clock } = this.gateway;
    const body =
      quirks.charset === 'latin1'
        ? Buffer.from(text.replace(/[\u0100-\u{10ffff}]/gu, '?'), 'latin1')
        : Buffer.from(text);
    response.writeHead(failed ? quirks.errorStatus : 200, {
      'Content-Length': body.length,
      ...(quirks.contentType && { 'Content-Type': quirks.contentType }),
      ...(quirks.dateHeader && { Date: new Date(clock.now()).toUTCString() }),
      ...(!quirks.keepAlive && { Connection: 'close' }),
    });
    response.end(body);
  }

  private record(call: Call): void {
    if (this.recordCalls && this.calls.push(call) > CALLS_KEPT) this.calls.splice(0, CALLS_KEPT / 2);
  }

  private isOverRate(): boolean {
    const limit = this.gateway.quirks.callsPerSecond;
    if (limit === 0) return false;
    const at = unixSeconds(this.gateway.clock.steady());
    if (at !== this.second.at) this.second = { at, calls: 0 };
    return ++this.second.calls > limit;
  }
}

function turnAway(response: ServerResponse, how: Exclude<Quirks['callerBlocked'], 'no'>): void {
  if (how === 'html') response.writeHead(200, HTML).end(htmlPage('InnGate Administration'));
  else if (how === 'forbidden') response.writeHead(403, HTML).end(htmlPage('Forbidden'));
  else if (how === 'redirect') response.writeHead(302, { Location: '/admin/' }).end();
  else if (how === 'empty') response.end();
  else if (how === 'reset') response.destroy();
  else {
    const megabyte = Buffer.alloc(1024 * 1024, 'x');
    for (let sent = 0; sent < OVERSIZED_BYTES; sent += megabyte.length) response.write(megabyte);
    response.end();
  }
}

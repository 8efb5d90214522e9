import type { Socket } from 'node:net';
import { Client, type Dispatcher, errors } from 'undici';
import type { Connector } from './connector.js';
import { GatewayUnreachable, InnGateError, NotAnInnGate, systemCodeOf } from './errors.js';
import type { Answer, NoAnswer, TransportRequest } from './transport.js';

/** Below Apache's usual 5 s, so that we close an idle socket before the gateway can close it under a write. */
const KEEP_ALIVE_MS = 4000;

/** One keep-alive connection, which carries one request at a time and reconnects when it must. */
export class Line {
  readonly #client: Client;
  #socket: Socket | undefined;
  /** Whether the current request went out on a socket that an earlier one had left open. */
  reused = false;

  constructor(connector: Connector) {
    this.#client = new Client(connector.origin, {
      keepAliveTimeout: KEEP_ALIVE_MS,
      // The pool's one deadline stands in for these timers.
      headersTimeout: 0,
      bodyTimeout: 0,
      connect: (_, callback) => {
        this.reused = false;
        const socket = connector.connect((failure) => (failure ? callback(failure, null) : callback(null, socket)));
        this.#socket = socket;
      },
    });
  }

  carry(request: TransportRequest, done: (result: Answer | NoAnswer) => void): Exchange {
    const exchange = new Exchange(request.maxBytes, done);
    this.reused = true;
    // Left to itself, undici takes any GET as safe to send again.
    this.#client.dispatch({ method: 'GET', path: request.path, idempotent: false }, exchange);
    return exchange;
  }

  /** Ends the line for good, at whatever stage it is, so that a request given up on is never sent late. */
  async cut(): Promise<void> {
    const destroyed = this.#client.destroy();
    this.#socket?.destroy(new GatewayUnreachable('closed'));
    await destroyed;
  }
}

/** Collects the answer to one request. */
export class Exchange implements Dispatcher.DispatchHandler {
  sent = false;
  #status = 0;
  #date: string | undefined;
  #bytes = 0;
  readonly #chunks: Buffer[] = [];

  constructor(
    private readonly maxBytes: number,
    private readonly done: (result: Answer | NoAnswer) => void,
  ) {}

  /** undici calls this just before it writes to a connected socket, and again if it means to send a second time. */
  onRequestStart(controller: Dispatcher.DispatchController): void {
    if (this.sent) controller.abort(new GatewayUnreachable('connection-lost'));
    this.sent = true;
  }

  onResponseStart(_: Dispatcher.DispatchController, status: number, headers: Record<string, unknown>): void {
    this.#status = status;
    this.#date = typeof headers.date === 'string' ? headers.date : undefined;
  }

  onResponseData(controller: Dispatcher.DispatchController, chunk: Buffer): void {
    this.#bytes += chunk.length;
    if (this.#bytes > this.maxBytes) controller.abort(new NotAnInnGate('oversized', this.#status));
    else this.#chunks.push(chunk);
  }

  onResponseEnd(): void {
    this.done({ status: this.#status, date: this.#date, body: Buffer.concat(this.#chunks) });
  }

  onResponseError(_: Dispatcher.DispatchController, error: Error): void {
    this.done({ failure: this.#explain(error), sent: this.sent });
  }

  #explain(error: Error): NoAnswer['failure'] {
    if (error instanceof InnGateError) return error as NoAnswer['failure'];
    if (error instanceof errors.HeadersOverflowError) return new NotAnInnGate('oversized');
    if (error instanceof errors.HTTPParserError && this.#status === 0) return new NotAnInnGate('malformed');
    return new GatewayUnreachable('connection-lost', systemCodeOf(error));
  }
}

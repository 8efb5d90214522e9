import type { Connector } from './connector.js';
import { GatewayUnreachable } from './errors.js';
import { type Exchange, Line } from './line.js';
import type { Answer, NoAnswer, Transport, TransportRequest } from './transport.js';

interface Call {
  readonly request: TransportRequest;
  readonly resolve: (result: Answer | NoAnswer) => void;
  readonly timer: NodeJS.Timeout;
  line?: Line;
  exchange?: Exchange;
}

/**
 * The default transport: a few lines to one gateway, and a bounded queue before them. It keeps its own queue because
 * undici's pool can neither bound its queue nor drop a request whose deadline passes while it waits.
 */
export class ConnectionPool implements Transport {
  readonly #idle: Line[] = [];
  readonly #busy = new Set<Line>();
  readonly #waiting = new Set<Call>();
  #closed: Promise<void> | undefined;
  #onDrained: (() => void) | undefined;

  constructor(
    private readonly connector: Connector,
    private readonly connections: number,
    private readonly maxQueued: number,
  ) {}

  send(request: TransportRequest): Promise<Answer | NoAnswer> {
    const mustWait = this.#busy.size >= this.connections;
    if (this.#closed || (mustWait && this.#waiting.size >= this.maxQueued)) {
      return Promise.resolve({ failure: new GatewayUnreachable(this.#closed ? 'closed' : 'queue-full'), sent: false });
    }
    return new Promise((resolve) => {
      const call: Call = { request, resolve, timer: setTimeout(() => this.#expire(call), request.deadlineMs) };
      if (mustWait) this.#waiting.add(call);
      else this.#start(call);
    });
  }

  /** Each would otherwise cost a handshake with a gateway that hangs, only to expire on the new line. */
  dropWaiting(): void {
    for (const { timer, resolve } of this.#waiting) {
      clearTimeout(timer);
      resolve({ failure: new GatewayUnreachable('circuit-open'), sent: false });
    }
    this.#waiting.clear();
  }

  close(): Promise<void> {
    return (this.#closed ??= this.#drain());
  }

  /** The line used last goes first: it is the likeliest to be still connected. */
  #start(call: Call, line = this.#idle.pop() ?? new Line(this.connector)): void {
    this.#busy.add(line);
    call.line = line;
    call.exchange = line.carry(call.request, (result) => {
      if (call.line !== line) return;
      call.line = undefined;
      // undici is still inside its parser here, and must finish with the socket before the line is used again.
      queueMicrotask(() => this.#finish(call, line, result));
    });
  }

  #finish(call: Call, line: Line, result: Answer | NoAnswer): void {
    const failed = 'failure' in result;
    this.#busy.delete(line);
    if (failed) void line.cut();
    else this.#idle.push(line);

    const wasStale = failed && line.reused && result.failure instanceof GatewayUnreachable;
    if (wasStale && call.request.repeatable) {
      this.#start(call, new Line(this.connector));
      return;
    }
    clearTimeout(call.timer);
    call.resolve(result);
    this.#startNext();
  }

  #expire(call: Call): void {
    const { line, exchange } = call;
    call.resolve({ failure: new GatewayUnreachable('timeout'), sent: exchange?.sent ?? false });
    this.#waiting.delete(call);
    if (!line) return;
    call.line = undefined;
    void line.cut();
    // Calls queued in the same burst are about to expire too. Starting one now would send a write only to abandon it.
    setImmediate(() => {
      this.#busy.delete(line);
      this.#startNext();
    });
  }

  #startNext(): void {
    const [next] = this.#waiting;
    if (next) {
      this.#waiting.delete(next);
      this.#start(next);
    } else if (this.#busy.size === 0) {
      this.#onDrained?.();
    }
  }

  async #drain(): Promise<void> {
    if (this.#busy.size > 0) await new Promise<void>((resolve) => (this.#onDrained = resolve));
    await Promise.all(this.#idle.splice(0).map((line) => line.cut()));
  }
}

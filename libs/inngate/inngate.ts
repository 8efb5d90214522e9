import { Accounts } from './accounts.js';
import { Api } from './api.js';
import { type Arguments, required, whole } from './arguments.js';
import { Auth } from './auth.js';
import { Browser } from './browser.js';
import { Cards } from './cards.js';
import { type BreakerOptions, CircuitBreaker, type CircuitState } from './circuit-breaker.js';
import { ConnectionPool } from './connection-pool.js';
import { Connector, type ConnectorOptions } from './connector.js';
import { DataStore } from './data-store.js';
import { Devices } from './devices.js';
import { GatewayClock } from './gateway-clock.js';
import { Plans } from './plans.js';
import { Pms } from './pms.js';
import { PublicIp } from './public-ip.js';
import type { Reply } from './reply.js';
import { type CallOptions, type CallReport, MAX_DEADLINE_MS, Sender } from './sender.js';
import { Sids } from './sids.js';
import type { Transport } from './transport.js';
import { Vlans } from './vlans.js';

export interface InnGateOptions extends ConnectorOptions {
  apiPassword: string;
  /** For a whole call, time in the queue included. Default 4000. */
  deadlineMs?: number;
  /** Default 16. */
  connections?: number;
  /** Calls that may wait for a connection; any more fail at once. Default 256. */
  maxQueued?: number;
  breaker?: BreakerOptions;
  /** Our clock, in epoch milliseconds, against which the gateway's is measured. */
  now?: () => number;
  /** Hears of every call, for metrics. It must not throw. */
  onCall?: (report: CallReport) => void;
  /** Replaces the connection pool, and with it the TLS and queue options. */
  transport?: Transport;
}

/** A client for one ANTlabs InnGate 3. Keep it for as long as you use the gateway: it owns the connections. */
export class InnGate {
  readonly accounts: Accounts;
  readonly api: Api;
  readonly auth: Auth;
  readonly browser: Browser;
  readonly cards: Cards;
  readonly data: DataStore;
  readonly devices: Devices;
  readonly plans: Plans;
  readonly pms: Pms;
  readonly publicIp: PublicIp;
  readonly sid: Sids;
  readonly vlans: Vlans;
  readonly #breaker: CircuitBreaker;
  readonly #transport: Transport;
  readonly #sender: Sender;

  constructor(options: InnGateOptions) {
    this.#breaker = new CircuitBreaker(
      whole('breaker.failures', options.breaker?.failures ?? 5, 1),
      whole('breaker.coolDownMs', options.breaker?.coolDownMs ?? 2000),
    );
    this.#transport =
      options.transport ??
      new ConnectionPool(
        new Connector(options),
        whole('connections', options.connections ?? 16, 1),
        whole('maxQueued', options.maxQueued ?? 256),
      );
    const sender = new Sender({
      apiPassword: required('apiPassword', options.apiPassword),
      deadlineMs: whole('deadlineMs', options.deadlineMs ?? 4000, 1, MAX_DEADLINE_MS),
      transport: this.#transport,
      breaker: this.#breaker,
      clock: new GatewayClock(options.now ?? (() => Date.now())),
      onCall: options.onCall,
    });
    this.#sender = sender;
    this.accounts = new Accounts(sender);
    this.api = new Api(sender);
    this.auth = new Auth(sender);
    this.browser = new Browser(sender);
    this.cards = new Cards(sender);
    this.data = new DataStore(sender);
    this.devices = new Devices(sender);
    this.plans = new Plans(sender);
    this.pms = new Pms(sender);
    this.publicIp = new PublicIp(sender);
    this.sid = new Sids(sender);
    this.vlans = new Vlans(sender);
  }

  /** How far the gateway's clock is ahead of ours, by its latest replies; 0 before the first, and under 2 s. */
  get clockOffsetMs(): number {
    return this.#sender.clock.offsetMs;
  }

  get circuit(): CircuitState {
    return this.#breaker.state;
  }

  /** Calls any module under the gateway's own names. One that this client does not know counts as a write. */
  call(op: string, args?: Arguments, options?: CallOptions): Promise<Reply> {
    return this.#sender.send(op, args, options);
  }

  /** Lets the calls under way finish, then closes the connections. */
  close(): Promise<void> {
    return this.#transport.close();
  }
}

import { setTimeout as pause } from 'node:timers/promises';
import type { Gateway } from './gateway/gateway.js';

/** Long enough for a client in the same process to see its idle connections close. */
const HANG_UP_MS = 20;

type Mishap =
  | { kind: 'lose-request' | 'lose-reply' }
  | { kind: 'refuse'; code: number }
  | { kind: 'hold'; arrive: () => void; released: Promise<void> };

export interface HeldCall {
  /** Settles once the call has arrived. The gateway has not acted on it yet. */
  reached: Promise<void>;
  release(): void;
}

/** What goes wrong with the API. Wherever an `op` is asked for, `*` means any. */
export class Faults {
  state: 'up' | 'down' | 'hanging' = 'up';
  delayMs = 0;
  private planned: { op: string; times: number; mishap: Mishap }[] = [];

  constructor(
    private readonly gateway: Gateway,
    private readonly cutConnections: () => void,
  ) {}

  /** Calls take effect at once, and their replies come late. */
  slow(ms: number): void {
    this.delayMs = ms;
  }

  /** Resets every connection, old and new. The port stays bound, so that nothing else can take it meanwhile. */
  down(): Promise<void> {
    this.state = 'down';
    return this.hangUp();
  }

  /** Calls are taken, and neither acted on nor answered. */
  hang(): void {
    this.state = 'hanging';
  }

  /** Ends `down` and `hang`. Calls left hanging are cut off. */
  up(): void {
    if (this.state === 'hanging') this.cutConnections();
    this.state = 'up';
  }

  /** The gateway acts, and the connection breaks before the reply. */
  loseReply(op: string, times = 1): void {
    this.plan(op, times, { kind: 'lose-reply' });
  }

  /** The connection breaks before the gateway acts. The call is not recorded. */
  loseRequest(op: string, times = 1): void {
    this.plan(op, times, { kind: 'lose-request' });
  }

  refuse(op: string, code: number, times = 1): void {
    this.plan(op, times, { kind: 'refuse', code });
  }

  /** Stops the next such call at the door, so that a test can act in the middle of a login without racing it. */
  hold(op: string): HeldCall {
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    const reached = new Promise<void>((arrive) => this.plan(op, 1, { kind: 'hold', arrive, released }));
    return { reached, release };
  }

  /** Sets how far the gateway's clock is ahead. */
  skewClock(ms: number): void {
    this.gateway.clock.skewMs = ms;
  }

  /** Everyone goes offline, SIDs are forgotten and connections are cut. Accounts remain. */
  reboot(): Promise<void> {
    this.gateway.reboot();
    return this.hangUp();
  }

  clear(): void {
    this.up();
    this.slow(0);
    this.skewClock(0);
    this.planned = [];
  }

  /** Uses up the oldest mishap planned for this module. */
  next(op: string): Mishap | undefined {
    const entry = this.planned.find((planned) => planned.op === op || planned.op === '*');
    if (entry && --entry.times <= 0) this.planned.splice(this.planned.indexOf(entry), 1);
    return entry?.mishap;
  }

  private plan(op: string, times: number, mishap: Mishap): void {
    if (times > 0) this.planned.push({ op, times, mishap });
  }

  private hangUp(): Promise<void> {
    this.cutConnections();
    return pause(HANG_UP_MS);
  }
}

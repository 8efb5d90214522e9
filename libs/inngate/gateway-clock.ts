import { InvalidArgument } from './errors.js';
import { type GatewayTime, readTime } from './gateway-time.js';

const JITTER_MS = 2000;

/** Translates between our clock and the gateway's, which may be wrong. */
export class GatewayClock {
  /** The gateway's clock minus ours, in whole seconds' worth of milliseconds. */
  offsetMs = 0;
  /** Whether any reply has had the chance to tell the time. */
  consulted = false;
  #header: string | undefined;
  #headerMs = NaN;

  constructor(private readonly now: () => number) {}

  observe(dateHeader: string | undefined, roundTripMs: number): void {
    this.consulted = true;
    if (dateHeader !== this.#header) {
      this.#header = dateHeader;
      this.#headerMs = Date.parse(dateHeader ?? '');
    }
    if (Number.isNaN(this.#headerMs)) return;

    // The header drops fractions of a second, and may have been stamped at any moment of a slow call.
    const measuredMs = Math.ceil((this.#headerMs - this.now()) / 1000) * 1000;
    const doubtMs = JITTER_MS + Math.floor(roundTripMs / 1000) * 1000;
    if (Math.abs(measuredMs - this.offsetMs) < doubtMs) return;
    this.offsetMs = Math.abs(measuredMs) < JITTER_MS ? 0 : measuredMs;
  }

  /** Unix seconds by the gateway's clock. */
  write(name: string, time: Date | 'now' | undefined): number | 'now' | undefined {
    if (time === undefined || time === 'now') return time;
    if (!(time instanceof Date) || Number.isNaN(time.getTime()))
      throw new InvalidArgument(name, 'must be a valid Date');
    return Math.floor((time.getTime() + this.offsetMs) / 1000);
  }

  read(written: string | undefined): GatewayTime | undefined {
    const time = readTime(written);
    return time?.kind === 'instant' ? { kind: 'instant', at: new Date(time.at.getTime() - this.offsetMs) } : time;
  }

  readInstant(written: string | undefined): Date | undefined {
    const time = this.read(written);
    return time?.kind === 'instant' ? time.at : undefined;
  }
}

export type CircuitState = 'closed' | 'open' | 'half-open';

export interface BreakerOptions {
  /** Failures in a row that open the circuit. Default 5. */
  failures?: number;
  /** Real time for which calls then fail at once, before one is let through as a trial. Default 2000. */
  coolDownMs?: number;
}

/** What a call revealed about the gateway. A full queue, for one, reveals nothing. */
export type Health = 'well' | 'sick' | 'unknown';
export type Permit = 'ordinary' | 'trial';

export class CircuitBreaker {
  #failures = 0;
  #openUntil: number | undefined;
  #trialUnderWay = false;

  constructor(
    private readonly threshold: number,
    private readonly coolDownMs: number,
    private readonly now: () => number = () => performance.now(),
  ) {}

  get state(): CircuitState {
    if (this.#openUntil === undefined) return 'closed';
    return this.now() < this.#openUntil ? 'open' : 'half-open';
  }

  permit(): Permit | undefined {
    const state = this.state;
    if (state === 'closed') return 'ordinary';
    if (state === 'open' || this.#trialUnderWay) return undefined;
    this.#trialUnderWay = true;
    return 'trial';
  }

  record(permit: Permit, health: Health): void {
    if (permit === 'trial') this.#trialUnderWay = false;
    if (health === 'well') {
      this.#failures = 0;
      this.#openUntil = undefined;
    } else if (health === 'sick') {
      // Calls that were already under way when the circuit opened do not prolong the wait.
      const counts = permit === 'trial' || this.#openUntil === undefined;
      if (counts && ++this.#failures >= this.threshold) this.#openUntil = this.now() + this.coolDownMs;
    }
  }
}

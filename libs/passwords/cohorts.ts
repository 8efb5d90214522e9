const LONGEST_WAIT_MS = 100;

/**
 * Lets callers go on together. A hash empties the processor's caches, so a login that follows one alone costs twice what
 * it does in company, and shares no commit. While hashing is the limit, that time is taken from those who wait.
 */
export class Cohorts {
  private readonly waiting: (() => void)[] = [];
  private timer?: NodeJS.Timeout;

  /** Resolves at once unless others are sure to come. */
  join({ moreToCome }: { moreToCome: boolean }): Promise<void> {
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      if (moreToCome) this.timer ??= setTimeout(() => this.release(), LONGEST_WAIT_MS);
      else this.release();
    });
  }

  private release(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const resolve of this.waiting.splice(0)) resolve();
  }
}

/** Runs work one at a time for each key, within this process. */
export class Turns {
  private readonly lines = new Map<string, { last: Promise<unknown>; length: number }>();

  /** How many are running or waiting under the key. */
  length(key: string): number {
    return this.lines.get(key)?.length ?? 0;
  }

  async take<T>(key: string, work: () => Promise<T>): Promise<T> {
    const line = this.lines.get(key);
    const mine = line ? line.last.then(work, work) : work();
    const joined = line ?? { last: mine, length: 0 };
    joined.last = mine;
    joined.length++;
    this.lines.set(key, joined);
    try {
      return await mine;
    } finally {
      if (--joined.length === 0) this.lines.delete(key);
    }
  }

  async finished(): Promise<void> {
    while (this.lines.size > 0) await Promise.allSettled([...this.lines.values()].map(({ last }) => last));
  }
}

import { createHash } from 'node:crypto';

/** Repeatable chance. Each name has a sequence of its own, so the order in which errands finish changes no choice. */
export class Dice {
  private thrown = 0;

  constructor(
    private readonly seed: number,
    private readonly name: string,
  ) {}

  /** Both ends included. */
  between(low: number, high: number) {
    const digest = createHash('sha256').update(`${this.seed} ${this.name} ${this.thrown++}`).digest();
    return low + (digest.readUInt32BE() % (high - low + 1));
  }

  oneIn(count: number) {
    return this.between(1, count) === 1;
  }

  pick<T>(choices: readonly T[]) {
    return choices[this.between(0, choices.length - 1)]!;
  }
}

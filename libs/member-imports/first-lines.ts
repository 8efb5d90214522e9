import { createHash } from 'node:crypto';

/**
 * The line on which each text first stood. It keeps 64-bit digests in flat arrays, since a `Map` of the largest file's
 * names and addresses would take several times the memory, and on the heap.
 */
export class FirstLines {
  private readonly digests: BigUint64Array;
  private readonly lines: Uint32Array;

  /** `most` is the number of texts that may be noted. */
  constructor(most: number) {
    this.lines = new Uint32Array(Math.ceil(most * 1.5) + 1);
    this.digests = new BigUint64Array(this.lines.length);
  }

  /** Returns the earlier line, if the text has one. Lines count from 1. */
  note(text: string, line: number): number | undefined {
    const digest = createHash('sha256').update(text).digest().readBigUInt64BE();
    let place = Number(digest % BigInt(this.lines.length));
    for (; this.lines[place]; place = (place + 1) % this.lines.length) {
      if (this.digests[place] === digest) return this.lines[place];
    }
    this.digests[place] = digest;
    this.lines[place] = line;
    return undefined;
  }
}

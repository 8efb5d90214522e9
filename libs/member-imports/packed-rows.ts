import { deflateRawSync, inflateRawSync } from 'node:zlib';
import { ROWS_PER_PART } from './member-import.js';

/** A long list, kept compressed and outside the heap. As objects, the largest file's rows would take hundreds of MB. */
export class PackedRows<Row> {
  length = 0;
  private readonly packed: Buffer[] = [];
  private loose: Row[] = [];

  push(row: Row): void {
    this.length++;
    if (this.loose.push(row) < ROWS_PER_PART) return;
    // The copy lets go of the larger buffer that zlib returns a slice of.
    this.packed.push(Buffer.from(deflateRawSync(JSON.stringify(this.loose), { level: 1 })));
    this.loose = [];
  }

  /** Up to a part's worth of rows from the start. */
  first(): Row[] {
    return this.packed[0] ? this.unpack(this.packed[0]) : this.loose;
  }

  /** Gives each part once, and lets go of it. */
  *drain(): Generator<Row[], undefined> {
    for (let part; (part = this.packed.shift());) yield this.unpack(part);
    if (this.loose.length > 0) yield this.loose.splice(0);
  }

  private unpack(part: Buffer): Row[] {
    return JSON.parse(inflateRawSync(part).toString()) as Row[];
  }
}

import { createHash } from 'node:crypto';
import type { Cells, Store } from './store.js';

/** A digest of rows that does not depend on their order, which differs between the engines. */
class Tally {
  rows = 0;
  sum = 0n;

  add(batch: Cells[]): void {
    for (const row of batch) {
      const hash = createHash('sha256');
      for (const cell of row) hash.update(Buffer.isBuffer(cell) ? cell : JSON.stringify(cell)).update('\n');
      this.sum += hash.digest().readBigUInt64BE();
    }
    this.rows += batch.length;
  }
}

/**
 * Replaces the target's rows in these tables with the source's, reads every one back, and commits only if all agree.
 * Both must be migrated to the same version. Returns the number of rows.
 */
export async function copyVerified(source: Store, target: Store, tables: Map<string, string[]>): Promise<number> {
  let total = 0;
  await target.clear([...tables.keys()]);
  for (const [table, columns] of tables) {
    const [sent, arrived] = [new Tally(), new Tally()];
    for await (const batch of source.rows(table, columns)) {
      sent.add(batch);
      await target.insert(table, columns, batch);
    }
    for await (const batch of target.rows(table, columns)) arrived.add(batch);
    if (sent.rows !== arrived.rows || sent.sum !== arrived.sum)
      throw new Error(`The copy of the table ${table} differs. Nothing was changed.`);
    total += sent.rows;
  }
  for (const [table, value] of await source.counters()) if (tables.has(table)) await target.setCounter(table, value);
  await target.commit();
  return total;
}

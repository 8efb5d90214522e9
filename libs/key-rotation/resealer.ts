import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { allOf, Database, identifier, joinSql, sql, type Sql, type SqlValue } from '#libs/database';
import { giveWay } from '#libs/runtime';
import { keyIdOf, Keyring, sealedPlaces, type SealedPlace, type SealPurpose } from '#libs/secrets';
import { Codes } from '#libs/vouchers';

const ROWS_PER_COMMIT = 200;

export interface Resealed {
  resealed: number;
  /** How many values of each `table.column` are damaged. They stay as they are. */
  unreadable: Record<string, number>;
}

interface Cell {
  key: SqlValue[];
  sealed: string | null;
}

/** Encrypts anew what the database holds under earlier data keys. Several may run at once, and any may be cut off. */
@Injectable()
export class Resealer {
  constructor(
    private readonly db: Database,
    private readonly keyring: Keyring,
    private readonly codes: Codes,
  ) {}

  async pass(stopping?: AbortSignal): Promise<Resealed> {
    const tally: Resealed = { resealed: 0, unreadable: {} };
    for (const [purpose, place] of Object.entries(sealedPlaces) as [SealPurpose, SealedPlace | null][]) {
      if (!place) continue;
      for (const column of place.columns) {
        for await (const cells of this.cellsOf(place, column)) {
          stopping?.throwIfAborted();
          const old = cells.filter(({ sealed }) => sealed && !(keyIdOf(sealed) >= this.keyring.currentKeyId));
          const updates = old.flatMap((cell) => this.update(purpose, place, column, cell) ?? []);
          if (updates.length < old.length) {
            const name = `${place.table}.${column}`;
            tally.unreadable[name] = (tally.unreadable[name] ?? 0) + old.length - updates.length;
          }
          tally.resealed += updates.length;
          await (updates.length > 0 ? this.commit(updates) : giveWay());
        }
      }
    }
    return tally;
  }

  private async *cellsOf({ table, key }: SealedPlace, column: string): AsyncGenerator<Cell[]> {
    const keyColumns = joinSql(key.map(identifier), ', ');
    let after: SqlValue[] | undefined;
    do {
      const rows = await this.db.read.all<{ sealed: string | null } & Record<string, SqlValue>>(sql`
        select ${identifier(column)} as sealed, ${keyColumns} from ${identifier(table)}
        where ${allOf(after && sql`(${keyColumns}) > (${after})`)} order by ${keyColumns} limit ${ROWS_PER_COMMIT}`);
      const cells = rows.map(({ sealed, ...rest }) => ({ sealed, key: Object.values(rest) }));
      yield cells;
      after = cells[ROWS_PER_COMMIT - 1]?.key;
    } while (after);
  }

  /** It changes nothing if someone has stored another value meanwhile. */
  private update(purpose: SealPurpose, place: SealedPlace, column: string, { key, sealed }: Cell): Sql | undefined {
    let text: string;
    try {
      text = this.keyring.unseal(purpose, sealed ?? '');
    } catch {
      return undefined;
    }
    const changes = [sql`${identifier(column)} = ${this.keyring.seal(purpose, text)}`];
    if (purpose === 'voucher') changes.push(this.codes.renewedDigest(text));
    return sql`
      update ${identifier(place.table)} set ${joinSql(changes, ', ')}
      where (${joinSql(place.key.map(identifier), ', ')}) = (${key}) and ${identifier(column)} = ${sealed}`;
  }

  /** Then rests as long as it took: on SQLite the server, which is another process, needs the write lock too. */
  private async commit(updates: Sql[]): Promise<void> {
    const started = performance.now();
    await this.db.write(async (tx) => {
      for (const update of updates) await tx.run(update);
    });
    await sleep(performance.now() - started);
  }
}

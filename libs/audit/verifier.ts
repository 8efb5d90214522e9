import { Injectable } from '@nestjs/common';
import { Database, sql } from '#libs/database';
import { giveWay } from '#libs/runtime';
import { Chain, formatHead, highestSealed, parseHead, START, type Head, type Seal, type StoredEntry } from './chain.js';

const BATCH = 250;

export interface Fault {
  kind: 'altered' | 'removed' | 'inserted' | 'cut-off';
  /** Where an entry went together with its seal, this is the id after that of the last sound one. */
  entryId: number;
  message: string;
}

export interface Verdict {
  /** How many were found sound, and the head that they lead to. */
  entries: number;
  head: string;
  fault: Fault | null;
}

type SealedEntry = Seal & (StoredEntry | { id: null });
type Reached = Head & { entryId: number };

function fault(kind: Fault['kind'], entryId: number, detail = ''): Fault {
  return { kind, entryId, message: `Entry ${entryId} was ${kind}${detail}.` };
}

function cutOff({ entryId }: Reached, expected: Head): Fault {
  const message = `The log does not lead to the head ${formatHead(expected)}: its end was cut off or written again.`;
  return { kind: 'cut-off', entryId: entryId + 1, message };
}

/** Walks the whole chain a little at a time, so it can run beside logins, sealing and retention. It writes nothing. */
@Injectable()
export class Verifier {
  constructor(
    private readonly db: Database,
    private readonly chain: Chain,
  ) {}

  /** `expected` is a head from the server's log, without which a missing tail cannot be seen. */
  async verify(expected?: Head, stopping?: AbortSignal): Promise<Verdict> {
    const verdict = await this.walk(expected, stopping);
    return { ...verdict, fault: (await this.firstInserted(verdict.fault?.entryId, stopping)) ?? verdict.fault };
  }

  private async walk(expected?: Head, stopping?: AbortSignal): Promise<Verdict> {
    let reached: Reached = { ...START, entryId: 0 };
    let entries = 0;
    const verdict = (found: Fault | null): Verdict => ({ entries, head: formatHead(reached), fault: found });

    for (let more = true; more; await giveWay()) {
      stopping?.throwIfAborted();
      const rows = await this.db.read.all<SealedEntry>(sql`
        select * from audit_seals left join audit_entries on id = entry_id
        where place > ${reached.place} order by place limit ${BATCH}`);
      for (const row of rows) {
        const found = this.chain.isRetired(row) ? this.checkRetired(reached, row) : this.check(reached, row);
        if (found) return verdict(found);
        if (row.place === expected?.place && row.link !== expected.link) return verdict(cutOff(reached, expected));
        if (row.id !== null) entries++;
        reached = row;
      }
      more = rows.length === BATCH;
    }
    return verdict(expected && expected.place > reached.place ? cutOff(reached, expected) : null);
  }

  private check(reached: Reached, row: SealedEntry): Fault | undefined {
    if (row.place !== reached.place + 1) return fault('removed', reached.entryId + 1, ', with its seal');
    if (row.id === null) return fault('removed', row.entryId);
    if (row.link !== this.chain.link(reached, row)) return fault('altered', row.id);
    if (row.tag !== this.chain.personalTag(row.link, row)) return fault('altered', row.id, ' in its personal fields');
    return undefined;
  }

  private checkRetired(reached: Reached, row: SealedEntry & { retiredAfter: string }): Fault | undefined {
    if (row.id !== null) return fault('inserted', row.id, ' in the place of one that retention had deleted');
    // It starts further back if retention has meanwhile taken entries that this walk had already passed.
    const overlaps = (parseHead(row.retiredAfter) ?? START).place < reached.place;
    if (overlaps || row.retiredAfter === formatHead(reached)) return undefined;
    return fault('removed', reached.entryId + 1, ', with its seal');
  }

  /** An entry without a seal, among those that the sealer has passed and does not wait for. */
  private async firstInserted(before = Number.MAX_SAFE_INTEGER, stopping?: AbortSignal): Promise<Fault | undefined> {
    for (let after = Number.MIN_SAFE_INTEGER; ; await giveWay()) {
      stopping?.throwIfAborted();
      const rows = await this.db.read.all<{ id: number; place: number | null }>(sql`
        select id, coalesce(
          (select place from audit_seals where entry_id = id),
          (select max(0) from audit_gaps where id between first_id and last_id)) as place
        from audit_entries where id > ${after} and id < ${before} and id <= ${highestSealed}
        order by id limit ${4 * BATCH}`);
      const unsealed = rows.find(({ place }) => place === null);
      if (unsealed) return fault('inserted', unsealed.id, ' among sealed ones');
      const last = rows.at(-1);
      if (!last) return undefined;
      after = last.id;
    }
  }
}

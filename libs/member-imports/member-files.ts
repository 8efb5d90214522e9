import { Injectable } from '@nestjs/common';
import { handlesOf, MemberStore } from '#libs/members';
import { Plans } from '#libs/plans';
import { Invalid, type FieldErrors } from '#libs/problems';
import { giveWay } from '#libs/runtime';
import { parseDays, readTable, type Table, type TableRow } from '#libs/spreadsheets';
import { FirstLines } from './first-lines.js';
import { memberColumns, type MemberColumn } from './member-columns.js';
import { MAX_MEMBER_FILE_MEGABYTES, MAX_MEMBER_ROWS, type MemberRow } from './member-import.js';
import { PackedRows } from './packed-rows.js';
import { RowReader } from './row-reader.js';

const MAX_ERRORS = 100;
/** A user name and an e-mail address. */
const HANDLES_PER_ROW = 2;
export const HANDLE_TAKEN = 'A member already has this, or another import is adding it.';

export interface FileOptions {
  encoding?: string;
  /** For rows that name none. */
  plan?: string;
  /** In which an end date's day ends. */
  timeZone: string;
}

export interface MemberFile {
  rows: PackedRows<MemberRow>;
  encoding: string;
  encodingGuessed: boolean;
  ignoredColumns: string[];
}

type Blame = (line: number, column: string, message: string) => void;

function tableIn(
  file: Buffer,
  { encoding, plan }: FileOptions,
  take: (row: TableRow<MemberColumn>) => void,
): Promise<Table<MemberColumn>> {
  const columns = { ...memberColumns, plan: { ...memberColumns.plan, required: plan === undefined } };
  const maxBytes = MAX_MEMBER_FILE_MEGABYTES * 2 ** 20;
  return readTable(file, { columns, maxBytes, maxRows: MAX_MEMBER_ROWS, encoding, take });
}

/** Reads a list of members and checks every row, before anything is stored. */
@Injectable()
export class MemberFiles {
  constructor(
    private readonly store: MemberStore,
    private readonly plans: Plans,
  ) {}

  /** Throws `Invalid`, by row and column. */
  async read(file: Buffer, options: FileOptions): Promise<MemberFile> {
    if (options.plan !== undefined) await this.plans.named(options.plan);
    const unread = new PackedRows<TableRow<MemberColumn>>();
    const dates = new Set<string>();
    const { headings, ...facts } = await tableIn(file, options, (row) => {
      unread.push(row);
      dates.add(row.cells.endsAt);
    });
    if (unread.length === 0) throw new Invalid({ file: 'The file has a header and no members.' });
    const reader = new RowReader(await this.plans.offered(), options);
    const days = parseDays([...dates]);
    const lastDays = new Map([...dates].map((date, index) => [date, days[index]]));

    const errors = new Map<string, [line: number, message: string]>();
    const blame: Blame = (line, column, message) =>
      errors.set(`Row ${line}, ${headings[column as MemberColumn] ?? column}`, [line, message]);
    const rows = new PackedRows<MemberRow>();
    const lineOfHandle = new FirstLines(unread.length * HANDLES_PER_ROW);
    for (const part of unread.drain()) {
      await giveWay();
      const read = part.flatMap((row) => {
        try {
          return reader.read(row, lastDays.get(row.cells.endsAt));
        } catch (error) {
          if (!(error instanceof Invalid)) throw error;
          for (const [column, message] of Object.entries(error.fields)) blame(row.line, column, message);
          return [];
        }
      });
      await this.findDoubles(read, lineOfHandle, blame);
      for (const row of read) rows.push(row);
      if (errors.size >= MAX_ERRORS) break;
    }
    if (errors.size > 0) throw new Invalid(inRowOrder(errors));
    return { ...facts, rows };
  }

  private async findDoubles(rows: MemberRow[], lineOfHandle: FirstLines, blame: Blame): Promise<void> {
    const handles = rows.map(handlesOf);
    const taken = await this.store.taken(handles.flat());
    rows.forEach(({ line }, row) => {
      handles[row]?.forEach((handle, place) => {
        const column = place === 0 ? 'username' : 'email';
        const earlier = lineOfHandle.note(handle, line);
        if (taken.has(handle)) blame(line, column, HANDLE_TAKEN);
        else if (earlier) blame(line, column, `Row ${earlier} has this too.`);
      });
    });
  }
}

function inRowOrder(errors: Map<string, [line: number, message: string]>): FieldErrors {
  const sorted = [...errors].sort(([, [a]], [, [b]]) => a - b).slice(0, MAX_ERRORS);
  return Object.fromEntries(sorted.map(([place, [, message]]) => [place, message]));
}

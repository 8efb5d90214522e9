import { Json, Key, Table, Text, Whole } from '#libs/database';
import type { FieldErrors } from '#libs/problems';
import type { Instant } from '#libs/runtime';

export const MAX_MEMBER_FILE_MEGABYTES = 20;
export const MAX_MEMBER_ROWS = 200_000;
/** What one transaction writes: few enough that a login waiting behind it does not notice. */
export const ROWS_PER_PART = 50;

/** `ready` is a preview that waits to be started. Only `done` has added anyone. */
export const importStatuses = ['receiving', 'ready', 'running', 'done', 'failed', 'cancelled'] as const;
export type ImportStatus = (typeof importStatuses)[number];
export const unfinished: ImportStatus[] = ['receiving', 'ready', 'running'];

@Table('member_imports')
export class MemberImport {
  @Key() id!: string;
  @Text() status!: ImportStatus;
  /** Rows in the file, and those written so far. */
  @Whole() total!: number;
  @Whole() done!: number;
  @Json() errors!: FieldErrors;
  /** The new members' home site, when staff of some sites import. */
  @Text() siteId!: string | null;
  @Text() createdBy!: string;
  @Whole() createdAt!: Instant;
  @Whole() finishedAt!: Instant | null;
}

export interface MemberRow {
  line: number;
  username: string;
  name: string | null;
  email: string | null;
  plan: string;
  endsAt: Instant | null;
  disabled: boolean;
  password: string;
  /** The password is a hash from another system. */
  isHashed: boolean;
}

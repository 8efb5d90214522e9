import { Invalid } from '#libs/problems';

export interface Column {
  /** Other headings for the column, the likeliest first. Case, spaces and punctuation never matter. */
  aliases?: readonly string[];
  required?: boolean;
  /** Keeps cells exactly as saved, spaces included: for passwords. */
  verbatim?: boolean;
}

export interface TableRequest<Key extends string> {
  columns: Record<Key, Column>;
  maxBytes: number;
  maxRows: number;
  /** For a CSV file that does not mark its encoding, such as `windows-1251`. */
  encoding?: string | undefined;
  /** Gets each row as it is read, and the table then keeps none: for lists too long to hold. */
  take?: (row: TableRow<Key>) => void;
}

export interface TableRow<Key extends string> {
  /** The row's number as a spreadsheet shows it, from 1. */
  line: number;
  /** Empty text for an empty cell, and for a column that the file lacks. */
  cells: Record<Key, string>;
}

export interface Sheet<Key extends string> {
  rows: TableRow<Key>[];
  /** The file's own heading for each column that it has. */
  headings: Partial<Record<Key, string>>;
  ignoredColumns: string[];
}

export interface Table<Key extends string> extends Sheet<Key> {
  /** `xlsx`, `utf-8`, `windows-1252`… */
  encoding: string;
  /** The code page was judged from the file's words, so a preview should say which it was. */
  encodingGuessed: boolean;
}

/** Tells the person who sent the file what is wrong with it. */
export class UnreadableTable extends Invalid {
  constructor(reason: string, options?: ErrorOptions) {
    super({ file: reason }, options);
  }
}

export const tableMediaTypes = ['text/csv', 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet'];

/** Input is parsed in pieces of this size, with the event loop free between them. */
export const PIECE_BYTES = 16 * 1024;

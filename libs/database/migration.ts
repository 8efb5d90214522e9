/** The column types that the engines spell differently. Use `bigint` for every number and instant. */
export interface Types {
  /** Compared and sorted by code point on both engines. Also holds JSON. */
  text: string;
  bytes: string;
  /** A primary key that the database counts up and never uses twice. */
  serial: string;
}

/**
 * A file in migrations/, named `NNNN-subject`, exports one of these as its default: statements that end with a
 * semicolon, for both engines. A released migration is never edited.
 */
export type Migration = (types: Types) => string;

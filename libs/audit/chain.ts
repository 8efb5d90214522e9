import { Injectable } from '@nestjs/common';
import { Key, sql, Table, Text, Whole, type Reader } from '#libs/database';
import { Keyring } from '#libs/secrets';
import type { AuditEntry } from './audit-entry.js';

/** 132 bits. */
const DIGEST_LENGTH = 22;

/** A point in the chain, which vouches for all before it. */
export interface Head {
  place: number;
  link: string;
}

export const START: Head = { place: 0, link: 'start' };

/** An entry with its JSON as the database holds it, which is the text that gets sealed. */
export type StoredEntry = Omit<AuditEntry, 'details' | 'personal'> & {
  details: string | null;
  personal: string | null;
};

@Table('audit_seals')
export class Seal implements Head {
  /** Counts from 1 without gaps, in the order of sealing. Entries' ids do neither on PostgreSQL. */
  @Key('bigint') place!: number;
  @Whole() entryId!: number;
  /** Covers the link before it and the entry's lasting fields. */
  @Text() link!: string;
  /** Covers the entry's personal fields or, once it is retired, its absence. Making a new one takes the key. */
  @Text() tag!: string;
  /** Set once retention has deleted the entry. The seal then stands for every place since this head. */
  @Text() retiredAfter!: string | null;
}

export function formatHead({ place, link }: Head): string {
  return `${place}:${link}`;
}

export function parseHead(text: string): Head | undefined {
  const [, place, link] = /^"?(\d{1,15}):([\w-]+)"?$/.exec(text.trim()) ?? [];
  return link === undefined ? undefined : { place: Number(place), link };
}

export async function headOf(reader: Reader): Promise<Head> {
  return (await reader.one<Head>(sql`select place, link from audit_seals order by place desc limit 1`)) ?? START;
}

/** The highest id that has been sealed. */
export const highestSealed = sql`(select coalesce(max(entry_id), 0) from audit_seals)`;

/** The keyed hashes that a seal is made of. */
@Injectable()
export class Chain {
  constructor(private readonly keyring: Keyring) {}

  link(previous: Head, entry: StoredEntry): string {
    const { id, at, action, outcome, actor, siteId, subject, method, reason, details } = entry;
    const lasting = [id, at, action, outcome, actor, siteId, subject, method, reason, details];
    return this.digest('audit-link', [previous.place, previous.link, lasting]);
  }

  personalTag(link: string, { mac, address, personal }: Pick<StoredEntry, 'mac' | 'address' | 'personal'>): string {
    return this.digest('audit-personal', [link, mac, address, personal]);
  }

  retiredTag({ place, link, retiredAfter }: Omit<Seal, 'tag'>): string {
    return this.digest('audit-retired', [retiredAfter, place, link]);
  }

  isRetired(seal: Seal): seal is Seal & { retiredAfter: string } {
    return seal.retiredAfter !== null && seal.tag === this.retiredTag(seal);
  }

  private digest(purpose: string, parts: unknown[]): string {
    return this.keyring.digest(purpose, JSON.stringify(parts)).slice(0, DIGEST_LENGTH);
  }
}

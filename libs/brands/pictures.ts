import { Injectable } from '@nestjs/common';
import { Database, sql, type Transaction } from '#libs/database';
import type { Picture } from '#libs/pictures';

export function picturePath(id: string): string {
  return `/pictures/${id}`;
}

/** Brands' logos and backgrounds. A new picture gets a new id, so what an id shows never changes. */
@Injectable()
export class Pictures {
  constructor(private readonly db: Database) {}

  /** Takes a look's `logoId` or `backgroundId` as it is. A logo is always a PNG. */
  async find(id: string | null): Promise<Picture | undefined> {
    if (id === null) return undefined;
    return this.db.read.one<Picture>(sql`select content_type, width, height, bytes from pictures where id = ${id}`);
  }

  async add(tx: Transaction, id: string, { contentType, width, height, bytes }: Picture): Promise<void> {
    await tx.run(sql`
      insert into pictures (id, content_type, width, height, bytes)
      values (${id}, ${contentType}, ${width}, ${height}, ${bytes})`);
  }

  async remove(tx: Transaction, id: string): Promise<void> {
    await tx.run(sql`delete from pictures where id = ${id}`);
  }
}

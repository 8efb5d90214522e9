import { Injectable } from '@nestjs/common';
import { Database, sql, type Transaction } from '#libs/database';
import { preparePicture, UnusablePicture, type Picture, type PictureUse } from '#libs/pictures';
import { Invalid } from '#libs/problems';
import { newId } from '#libs/runtime';
import { pictureUse } from './brand-input.js';

/** Files as they were sent. `null` removes a picture. */
export type PictureUploads = Partial<Record<PictureUse, Buffer | null>>;

export async function prepareUploads(uploads: PictureUploads): Promise<Map<PictureUse, Picture | null>> {
  const pictures = new Map<PictureUse, Picture | null>();
  for (const use of pictureUse.options) {
    const upload = uploads[use];
    try {
      if (upload !== undefined) pictures.set(use, upload && (await preparePicture(upload, use)));
    } catch (error) {
      throw error instanceof UnusablePicture ? new Invalid({ [use]: error.message }) : error;
    }
  }
  return pictures;
}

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

  /** Gives the new picture's id. */
  async replace(tx: Transaction, oldId: string | null, picture: Picture | null): Promise<string | null> {
    if (oldId) await tx.run(sql`delete from pictures where id = ${oldId}`);
    if (!picture) return null;
    const id = newId();
    await tx.run(sql`
      insert into pictures (id, content_type, width, height, bytes)
      values (${id}, ${picture.contentType}, ${picture.width}, ${picture.height}, ${picture.bytes})`);
    return id;
  }
}

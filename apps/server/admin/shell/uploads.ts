import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { Malformed, Problem, TooLarge } from '#libs/problems';

const MEGABYTE = 2 ** 20;
const FIELD_BYTES = 128 * 1024;

export interface UploadLimits {
  /** For each file. */
  megabytes: number;
  /** The number of file fields in the form; by default one. */
  files?: number;
}

/** Lets a route's form carry files. */
export const Uploads = Reflector.createDecorator<UploadLimits>();

/** A file from a form. Its name and type are the sender's word. */
export class Upload {
  constructor(
    readonly name: string,
    readonly type: string,
    readonly bytes: Buffer,
  ) {}
}

/** Stands in for a file past the limit, so that the form can say so beside its field. */
export class OversizeUpload {
  constructor(readonly megabytes: number) {}
}

/** A multipart form in the shape of any other, with an `Upload` for each file that was chosen. */
export async function readMultipart(request: FastifyRequest, allowed?: UploadLimits): Promise<Record<string, unknown>> {
  const { megabytes, files = 1 } = allowed ?? { megabytes: 0, files: 0 };
  const length = Number(request.headers['content-length']);
  if (Number.isNaN(length)) throw new Problem(411, 'malformed', 'The form was sent without its length.');
  if (length > (megabytes * files + 1) * MEGABYTE) {
    throw new TooLarge(allowed ? `A file may be ${megabytes} MB at most.` : 'The form is too large.');
  }
  const limits = { files, fileSize: megabytes * MEGABYTE, fieldSize: FIELD_BYTES, parts: 5000 };
  const fields = new Map<string, unknown[]>();
  const add = (name: string, value: unknown): unknown => fields.get(name)?.push(value) ?? fields.set(name, [value]);
  try {
    for await (const part of request.parts({ limits, ...{ throwFileSizeLimit: false } })) {
      if (part.type === 'field') {
        if (part.valueTruncated) throw new TooLarge(`The field ${part.fieldname} is too long.`);
        if (String(part.value).includes('\0')) throw new Malformed('The form holds a NUL character.');
        add(part.fieldname, part.value);
        continue;
      }
      const bytes = Buffer.concat((await part.file.toArray()) as Buffer[]);
      if (part.file.truncated) add(part.fieldname, new OversizeUpload(megabytes));
      else if (part.filename) add(part.fieldname, new Upload(part.filename.replaceAll('\0', ''), part.mimetype, bytes));
    }
  } catch (error) {
    throw error instanceof Problem ? error : new Malformed('The form could not be read. Send it again.');
  }
  return Object.fromEntries([...fields].map(([name, values]) => [name, values.length > 1 ? values : values[0]]));
}

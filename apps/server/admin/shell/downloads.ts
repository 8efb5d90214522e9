import type { Readable } from 'node:stream';
import { StreamableFile } from '@nestjs/common';
import { everyItem, type Pager } from '#libs/database';
import { attachment, csvStream } from '#libs/spreadsheets';

export function download(fileName: string, type: string, content: Readable | Uint8Array): StreamableFile {
  const options = { type, disposition: attachment(fileName) };
  return content instanceof Uint8Array ? new StreamableFile(content, options) : new StreamableFile(content, options);
}

/** A whole list as a file for a spreadsheet. `columns` gives each heading and how to fill its cell. */
export async function csvDownload<T>(
  fileName: string,
  pager: Pager<T>,
  columns: Record<string, (item: T) => unknown>,
): Promise<StreamableFile> {
  const items = everyItem(pager);
  const row = (item: T): Record<string, unknown> =>
    Object.fromEntries(Object.entries(columns).map(([heading, cell]) => [heading, cell(item)]));
  // A refusal must come before the first byte, while it can still be a page.
  const first = await items.next();
  async function* rows(): AsyncGenerator<Record<string, unknown>> {
    if (!first.done) yield row(first.value);
    for await (const item of items) yield row(item);
  }
  return download(fileName, 'text/csv; charset=utf-8', csvStream(Object.keys(columns), rows(), { bom: true }));
}

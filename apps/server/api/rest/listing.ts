import { StreamableFile } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { everyItem, MAX_PAGE_SIZE, type Page, type Pager } from '#libs/database';
import { csvStream } from '#libs/spreadsheets';

export const paging = z.object({
  cursor: z.string().max(500).optional().describe('The `next` of the page before.'),
  limit: z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).default(100),
});

/** The weight that an Accept header gives a media type by name. */
function weightOf(type: string, accept: string): number {
  for (const entry of accept.toLowerCase().split(',')) {
    const [name, ...parameters] = entry.split(';').map((part) => part.trim());
    if (name === type) return Number(parameters.find((each) => each.startsWith('q='))?.slice(2) ?? 1);
  }
  return 0;
}

export function wantsCsv({ headers: { accept = '' } }: FastifyRequest): boolean {
  const weight = weightOf('text/csv', accept);
  return weight > 0 && weight >= weightOf('application/json', accept);
}

export async function jsonPage(
  pager: Pager<unknown>,
  item: z.ZodObject,
  page: z.output<typeof paging>,
): Promise<Page<unknown>> {
  const { items, next } = await pager({ limit: page.limit, cursor: page.cursor || undefined });
  return { items: items.map((each) => item.parse(each)), next };
}

export async function wholeCsv(pager: Pager<unknown>, item: z.ZodObject): Promise<StreamableFile> {
  const items = everyItem(pager);
  // A refusal must come before the first byte, while it can still be a status.
  const first = await items.next();
  async function* rows(): AsyncGenerator<Record<string, unknown>> {
    if (!first.done) yield item.parse(first.value);
    for await (const each of items) yield item.parse(each);
  }
  return new StreamableFile(csvStream(Object.keys(item.shape), rows()), { type: 'text/csv; charset=utf-8' });
}

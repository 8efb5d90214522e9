import { Param, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { IANAZone } from 'luxon';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { Pager } from '#libs/database';
import { importStatuses, MAX_MEMBER_FILE_MEGABYTES, MemberImports, type MemberImport } from '#libs/member-imports';
import { field } from '#libs/problems';
import { tableMediaTypes } from '#libs/spreadsheets';
import { readUpload } from '../http/bodies.js';
import { Acting, Api, Operation } from './rest/index.js';

const job = z.object({
  id: z.string(),
  status: z.enum(importStatuses),
  total: z.int(),
  done: z.int().describe('Rows written so far. No member exists until the status is `done`.'),
  errors: z.record(z.string(), z.string()),
  createdBy: z.string(),
  createdAt: field.time,
  finishedAt: field.time.nullable(),
});
const firstReply = job.extend({
  encoding: z.string(),
  encodingGuessed: z.boolean(),
  ignoredColumns: z.array(z.string()),
  sample: z.array(
    z.object({
      line: z.int(),
      username: z.string(),
      name: z.string().nullable(),
      email: z.string().nullable(),
      plan: z.string(),
      endsAt: field.time.nullable(),
    }),
  ),
});
const options = z.object({
  preview: z.stringbool().default(false).describe('Check the file, and wait for `start`.'),
  encoding: z.string().max(40).optional().describe('For a CSV file that does not mark its own.'),
  plan: field.slug.optional().describe('For rows that name none.'),
  timeZone: z
    .string()
    .max(64)
    .refine((zone) => IANAZone.isValidZone(zone), 'This must be a time zone, such as Europe/Paris.')
    .default('UTC')
    .describe("In which an end date's day ends."),
});

function accepted(reply: FastifyReply, started: MemberImport): MemberImport {
  if (started.status === 'running') void reply.status(202).header('location', `/api/v1/member-imports/${started.id}`);
  return started;
}

@Api()
export class MemberImportsApi {
  constructor(private readonly imports: MemberImports) {}

  @Operation('POST /members/import', {
    needs: 'members.manage',
    summary: 'Add all the members of a file, or none. More than 100 rows answer 202, with an import to follow',
    halfDone: 'refuse',
    upload: tableMediaTypes,
    query: options,
    returns: firstReply,
  })
  async upload(
    @Acting() actor: Actor,
    @Query() query: z.output<typeof options>,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<MemberImport> {
    const file = await readUpload(reply.request, MAX_MEMBER_FILE_MEGABYTES * 2 ** 20);
    const preview = await this.imports.preview(actor, file, query);
    return query.preview ? preview : { ...preview, ...accepted(reply, await this.imports.start(actor, preview.id)) };
  }

  @Operation('GET /member-imports', { needs: 'members.manage', summary: 'List imports of members', lists: job })
  list(@Acting() actor: Actor): Pager<MemberImport> {
    return (page) => this.imports.list(actor, page);
  }

  @Operation('GET /member-imports/:import', { needs: 'members.manage', summary: 'Follow an import', returns: job })
  get(@Acting() actor: Actor, @Param('import') id: string): Promise<MemberImport> {
    return this.imports.get(actor, id);
  }

  @Operation('POST /member-imports/:import/start', {
    needs: 'members.manage',
    summary: 'Start a previewed import',
    returns: job,
  })
  async start(
    @Acting() actor: Actor,
    @Param('import') id: string,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): Promise<MemberImport> {
    return accepted(reply, await this.imports.start(actor, id));
  }

  @Operation('POST /member-imports/:import/cancel', {
    needs: 'members.manage',
    summary: 'Stop an import, adding nobody',
    returns: job,
  })
  cancel(@Acting() actor: Actor, @Param('import') id: string): Promise<MemberImport> {
    return this.imports.cancel(actor, id);
  }
}

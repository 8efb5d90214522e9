import { Body, Query, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import {
  auditFilter,
  AuditLog,
  checkRequest,
  SealChecks,
  type AuditFilter,
  type CheckRequest,
  type LoggedEntry,
  type SealState,
} from '#libs/audit-log';
import { Actor } from '#libs/authority';
import type { Pager } from '#libs/database';
import { field } from '#libs/problems';
import { Acting, Api, Operation, wantsCsv } from './rest/index.js';

const facts = z.record(z.string(), z.unknown()).nullable();
const auditEntry = z.object({
  id: z.int(),
  at: field.time,
  action: z.string(),
  actor: z.string(),
  site: z.string().nullable(),
  outcome: z.enum(['success', 'failure']),
  subject: z.string().nullable(),
  method: z.string().nullable(),
  reason: z.string().nullable(),
  mac: z.string().nullable(),
  address: z.string().nullable(),
  details: facts,
  personal: facts,
});
const seal = z.object({
  head: z.string(),
  unsealedSince: field.time.nullable(),
  checking: z.boolean(),
  lastCheck: z
    .object({
      at: field.time,
      entries: z.int(),
      head: z.string(),
      fault: z.object({ kind: z.string(), entryId: z.int(), message: z.string() }).nullable(),
    })
    .nullable(),
});

@Api()
export class AuditApi {
  constructor(
    private readonly log: AuditLog,
    private readonly checks: SealChecks,
  ) {}

  @Operation('GET /audit', {
    needs: 'audit.view',
    summary: 'List audit entries, newest first',
    query: auditFilter,
    lists: auditEntry,
  })
  async list(
    @Acting() actor: Actor,
    @Query() filter: AuditFilter,
    @Req() request: FastifyRequest,
  ): Promise<Pager<LoggedEntry>> {
    if (wantsCsv(request)) await this.log.noteExport(actor, filter);
    return (page) => this.log.list(actor, filter, page);
  }

  @Operation('GET /audit/seal', { needs: 'audit.view', summary: "Read the seal's state", returns: seal })
  state(@Acting() actor: Actor): Promise<SealState> {
    return this.checks.state(actor);
  }

  @Operation('POST /audit/verify', {
    needs: 'audit.view',
    summary: 'Start verifying the whole chain; the verdict appears at /audit/seal',
    body: checkRequest,
    returns: seal,
    status: 202,
  })
  verify(@Acting() actor: Actor, @Body() body: CheckRequest): Promise<SealState> {
    return this.checks.request(actor, body);
  }
}

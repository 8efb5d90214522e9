import { Body, Param } from '@nestjs/common';
import { z } from 'zod';
import { ApiKeys, type ListedKey } from '#libs/api-keys';
import { Actor } from '#libs/authority';
import type { Pager } from '#libs/database';
import { field } from '#libs/problems';
import { Sites } from '#libs/sites';
import { grant } from '#libs/staff';
import { Acting, Api, Operation } from './rest/index.js';

const apiKey = z.object({
  id: z.string(),
  name: z.string(),
  hint: z.string().describe("The key's last characters."),
  role: grant.role,
  sites: z.array(z.string()).nullable(),
  createdBy: z.string(),
  createdAt: field.time,
  revokedAt: field.time.nullable(),
});
const newKey = z.strictObject({ name: field.line(100), role: grant.role, sites: grant.sites.default(null) });

@Api()
export class ApiKeysApi {
  constructor(
    private readonly keys: ApiKeys,
    private readonly sites: Sites,
  ) {}

  @Operation('POST /api-keys', {
    needs: 'keys.manage',
    summary: 'Make a key; it is returned this once',
    halfDone: 'refuse',
    body: newKey,
    returns: apiKey.extend({ key: z.string() }),
  })
  async create(@Acting() actor: Actor, @Body() { name, role, sites }: z.output<typeof newKey>): Promise<ListedKey> {
    return this.keys.create(actor, { name, role, siteIds: await this.sites.scopeOf(sites) });
  }

  @Operation('GET /api-keys', { needs: 'keys.manage', summary: 'List API keys', lists: apiKey })
  list(@Acting() actor: Actor): Pager<ListedKey> {
    return (page) => this.keys.list(actor, page);
  }

  @Operation('POST /api-keys/:apiKey/revoke', { needs: 'keys.manage', summary: 'End a key for good', returns: apiKey })
  revoke(@Acting() actor: Actor, @Param('apiKey') id: string): Promise<ListedKey> {
    return this.keys.revoke(actor, id);
  }
}

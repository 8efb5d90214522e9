import { Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Sessions, type LiveSession } from '#libs/access';
import { Actor } from '#libs/authority';
import { mapPage, type Pager } from '#libs/database';
import { field } from '#libs/problems';
import { Acting, Api, Operation } from './rest/index.js';

const session = z.object({
  id: z.string(),
  site: z.string(),
  mac: z.string(),
  ip: z.string().nullable(),
  locationIndex: z.int().nullable(),
  method: z.string(),
  passId: z.string(),
  holder: z.string().describe('Whose pass it is, such as `voucher:<id>`.'),
  guest: z.string().nullable(),
  plan: z.string(),
  termsVersion: z.string().nullable(),
  startedAt: field.time,
  endsAt: field.time.nullable(),
});
const filter = z.object({ site: field.slug.optional() });

function flatten({ pass, ...rest }: LiveSession): z.input<typeof session> {
  return { ...rest, holder: pass.holder, guest: pass.label, plan: pass.plan.slug, endsAt: pass.endsAt };
}

@Api()
export class SessionsApi {
  constructor(private readonly sessions: Sessions) {}

  @Operation('GET /sessions', {
    needs: 'guests.view',
    summary: 'List the devices that are online',
    query: filter,
    lists: session,
  })
  list(@Acting() actor: Actor, @Query() query: z.output<typeof filter>): Pager<z.input<typeof session>> {
    return async (page) => mapPage(await this.sessions.list(actor, query, page), flatten);
  }

  @Operation('DELETE /sessions/:session', { needs: 'guests.help', summary: 'Take a device offline; its pass goes on' })
  disconnect(@Acting() actor: Actor, @Param('session') id: string): Promise<void> {
    return this.sessions.disconnect(actor, id);
  }
}

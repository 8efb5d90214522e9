import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { Pager } from '#libs/database';
import { field } from '#libs/problems';
import { pmsFields, PmsSetup, Stays, type ListedStay, type PmsSettings, type StayFilter } from '#libs/stays';
import { Acting, Api, Operation } from './rest/index.js';

const day = z.string().nullable();
const stay = z.object({
  id: z.string(),
  site: z.string(),
  room: z.string(),
  guests: z.array(z.object({ guestNo: z.string(), name: z.string(), arrival: day, departure: day })),
  plan: field.asSlug.nullable(),
  createdAt: field.time,
  endsAt: field.time.describe('When its pass ends.'),
  confirmedAt: field.time.describe('When a round last found it in the PMS.'),
  endedAt: field.time.nullable().describe('When Foyer learned of the check-out.'),
});
const filter = z.object({ site: field.slug.optional(), room: field.line(30).optional() });

@Api()
export class StaysApi {
  constructor(
    private readonly stays: Stays,
    private readonly setup: PmsSetup,
  ) {}

  @Operation('GET /stays', { needs: 'guests.view', summary: 'List stays, newest first', query: filter, lists: stay })
  list(@Acting() actor: Actor, @Query() query: StayFilter): Pager<ListedStay> {
    return (page) => this.stays.list(actor, query, page);
  }

  @Operation('GET /stays/:stay', { needs: 'guests.view', summary: 'Read a stay', returns: stay })
  get(@Acting() actor: Actor, @Param('stay') id: string): Promise<ListedStay> {
    return this.stays.get(actor, id);
  }

  @Operation('POST /stays/:stay/refresh', {
    needs: 'guests.help',
    summary: 'Ask the PMS about a stay now',
    returns: stay,
  })
  refresh(@Acting() actor: Actor, @Param('stay') id: string): Promise<ListedStay> {
    return this.stays.refresh(actor, id);
  }

  @Operation('GET /sites/:site/pms', { needs: 'sites.view', summary: "Read a site's PMS settings", returns: pmsFields })
  settings(@Acting() actor: Actor, @Param('site') site: string): Promise<PmsSettings> {
    return this.setup.get(actor, site);
  }

  @Operation('PATCH /sites/:site/pms', {
    needs: 'sites.manage',
    summary: "Change a site's PMS settings",
    body: pmsFields.partial(),
    returns: pmsFields,
  })
  change(
    @Acting() actor: Actor,
    @Param('site') site: string,
    @Body() body: Partial<PmsSettings>,
  ): Promise<PmsSettings> {
    return this.setup.change(actor, site, body);
  }
}

import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { mapPage, type Pager } from '#libs/database';
import { field } from '#libs/problems';
import { newShift, shiftCount, Shifts, tenderNames, type NewShift, type Shift, type ShiftCount } from '#libs/sales';
import { Sites } from '#libs/sites';
import { Acting, Api, Operation } from './rest/index.js';

const shift = z.object({
  id: z.string(),
  site: z.string(),
  currency: z.string(),
  openingFloat: z.int(),
  openedBy: z.string(),
  openedAt: field.time,
  closedBy: z.string().nullable(),
  closedAt: field.time.nullable(),
  expected: z.int().nullable().describe('The float plus the cash taken. In a list, an open shift has none yet.'),
  counted: z.int().nullable(),
  note: z.string().nullable(),
});
const summary = shift.extend({
  tenders: z.array(z.object({ tender: z.enum(tenderNames), currency: z.string(), entries: z.int(), total: z.int() })),
});
type Shown = z.input<typeof shift>;
const filter = z.object({ site: field.slug.optional() });

@Api()
export class ShiftsApi {
  constructor(
    private readonly shifts: Shifts,
    private readonly sites: Sites,
  ) {}

  @Operation('POST /shifts', { needs: 'sales.make', summary: "Open a site's shift", body: newShift, returns: summary })
  async open(@Acting() actor: Actor, @Body() body: NewShift): Promise<Shown> {
    return this.shown(await this.shifts.open(actor, body));
  }

  @Operation('GET /shifts', { needs: 'sales.view', summary: 'List shifts, newest first', query: filter, lists: shift })
  list(@Acting() actor: Actor, @Query() query: z.output<typeof filter>): Pager<Shown> {
    return async (page) => mapPage(await this.shifts.list(actor, query, page), (each) => this.shown(each));
  }

  @Operation('GET /shifts/:shift', { needs: 'sales.view', summary: 'Read a shift and its takings', returns: summary })
  async get(@Acting() actor: Actor, @Param('shift') id: string): Promise<Shown> {
    return this.shown(await this.shifts.get(actor, id));
  }

  @Operation('POST /shifts/:shift/close', {
    needs: 'sales.make',
    summary: 'Close a shift with the cash counted',
    body: shiftCount,
    returns: summary,
  })
  async close(@Acting() actor: Actor, @Param('shift') id: string, @Body() body: ShiftCount): Promise<Shown> {
    return this.shown(await this.shifts.close(actor, id, body));
  }

  private async shown(each: Shift): Promise<Shown> {
    return { ...each, site: (await this.sites.byId(each.siteId)).slug };
  }
}

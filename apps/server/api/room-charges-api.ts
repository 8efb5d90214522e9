import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { Pager } from '#libs/database';
import { field } from '#libs/problems';
import {
  chargeStates,
  findings,
  Reconciliation,
  RoomCharges,
  type ChargeFilter,
  type ListedCharge,
  type Reconciled,
} from '#libs/room-charges';
import { day, reversalReason } from '#libs/sales';
import { Acting, Api, Operation } from './rest/index.js';

const charge = z.object({
  id: z.string(),
  site: z.string(),
  stayId: z.string(),
  room: z.string(),
  reference: z.string().describe("Opens the line on the guest's bill."),
  plan: field.asSlug,
  amount: z.int(),
  currency: z.string(),
  state: z.enum(chargeStates),
  cause: z.string().nullable(),
  saleId: z.string().nullable(),
  createdAt: field.time,
});
const filter = z.object({
  site: field.slug.optional(),
  stay: field.line(64).optional(),
  unsettled: z.stringbool().default(false).describe('Only those whose outcome is unknown.'),
});
const days = z.object({ from: day.optional(), to: day.optional().describe('Included. By default today.') });
const totals = { charged: z.int(), logged: z.int() };
const reconciled = z.object({
  from: z.string(),
  to: z.string(),
  currency: z.string(),
  ...totals,
  lines: z.array(
    z.object({
      finding: z.enum(findings),
      at: field.time.nullable(),
      room: z.string(),
      reference: z.string().nullable(),
      description: z.string().nullable(),
      saleId: z.string().nullable(),
      ...totals,
    }),
  ),
});

@Api()
export class RoomChargesApi {
  constructor(
    private readonly charges: RoomCharges,
    private readonly reconciliation: Reconciliation,
  ) {}

  @Operation('GET /room-charges', {
    needs: 'sales.view',
    summary: 'List room charges, newest first',
    query: filter,
    lists: charge,
  })
  list(@Acting() actor: Actor, @Query() query: ChargeFilter): Pager<ListedCharge> {
    return (page) => this.charges.list(actor, query, page);
  }

  @Operation('POST /room-charges/:charge/confirm', {
    needs: 'sales.make',
    summary: "Mark an unknown charge as on the guest's bill",
    returns: charge,
  })
  confirm(@Acting() actor: Actor, @Param('charge') id: string): Promise<ListedCharge> {
    return this.charges.confirm(actor, id);
  }

  @Operation('POST /room-charges/:charge/post', {
    needs: 'sales.make',
    summary: 'Post an unknown charge again, unless the billing log shows it',
    returns: charge,
  })
  postAgain(@Acting() actor: Actor, @Param('charge') id: string): Promise<ListedCharge> {
    return this.charges.postAgain(actor, id);
  }

  @Operation('POST /room-charges/:charge/waive', {
    needs: 'sales.refund',
    summary: 'Let an unknown charge go',
    body: reversalReason,
    returns: charge,
  })
  waive(@Acting() actor: Actor, @Param('charge') id: string, @Body() body: { reason: string }): Promise<ListedCharge> {
    return this.charges.waive(actor, id, body.reason);
  }

  @Operation('GET /sites/:site/reconciliation', {
    needs: 'reports.view',
    summary: "Compare a site's room charges with its billing log",
    query: days,
    returns: reconciled,
  })
  compare(
    @Acting() actor: Actor,
    @Param('site') site: string,
    @Query() query: z.output<typeof days>,
  ): Promise<Reconciled> {
    return this.reconciliation.compare(actor, site, query);
  }
}

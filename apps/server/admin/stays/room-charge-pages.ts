import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { Invalid, Unavailable } from '#libs/problems';
import { Reconciliation, RoomCharges, type Finding } from '#libs/room-charges';
import { day, reversalReason } from '#libs/sales';
import { Sites, type Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  AtOneSite,
  CurrentSite,
  Filter,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { withSites } from './with-sites.js';

const TO_SETTLE = '/admin/room-charges';
const LINES_SHOWN = 500;
const days = z.object({ from: day.optional(), to: day.optional() });

const findingWords: Record<Finding, { label: string; tone: string; advice?: string }> = {
  'posted-twice': { label: 'Logged twice', tone: 'bad', advice: 'Correct one of the two in the PMS.' },
  'amount-differs': {
    label: 'Amount differs',
    tone: 'bad',
    advice: "Check the site's amount unit, and correct the bill.",
  },
  'not-expected': { label: 'Not expected', tone: 'bad', advice: 'It failed or was waived. Take it off the bill.' },
  'not-in-log': { label: 'Not in the log', tone: 'bad', advice: 'Check that it is on the bill.' },
  unsettled: { label: 'To settle', tone: 'warn' },
  refunded: { label: 'Refunded', tone: 'warn', advice: 'Check that the PMS has the correction.' },
  'not-from-foyer': { label: 'Not from Foyer', tone: 'info' },
  agrees: { label: 'Agrees', tone: 'good' },
};

@AdminController('room-charges')
export class RoomChargePages {
  constructor(
    private readonly charges: RoomCharges,
    private readonly reconciliation: Reconciliation,
    private readonly sites: Sites,
  ) {}

  @Get()
  @Needs('sales.view')
  toSettle(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    return this.list(actor, site, true, paging);
  }

  @Get('all')
  @Needs('sales.view')
  all(@Acting() actor: Actor, @CurrentSite() site: Site | undefined, @Paging() paging: PageRequest): Promise<Reply> {
    return this.list(actor, site, false, paging);
  }

  @Get('reconciliation')
  @Needs('reports.view')
  @AtOneSite()
  async reconcile(
    @Acting() actor: Actor,
    @CurrentSite() hotel: Site,
    @Filter(days) asked: z.output<typeof days>,
  ): Promise<Reply> {
    const frame = { title: 'Room charges', hotel };
    try {
      const { lines, ...totals } = await this.reconciliation.compare(actor, hotel.slug, asked);
      const shown = lines.slice(0, LINES_SHOWN).map((line) => ({ ...line, ...findingWords[line.finding] }));
      const toCheck = lines.filter(({ finding }) => ['bad', 'warn'].includes(findingWords[finding].tone)).length;
      return page('admin/stays/reconciliation', {
        ...frame,
        totals,
        toCheck,
        lines: shown,
        more: lines.length - shown.length,
      });
    } catch (error) {
      if (!(error instanceof Invalid || error instanceof Unavailable)) throw error;
      const trouble = error instanceof Invalid ? Object.values(error.fields).join(' ') : error.message;
      return page('admin/stays/reconciliation', { ...frame, trouble }, { status: error.status });
    }
  }

  @Post(':charge/confirm')
  @Needs('sales.make')
  async confirm(@Acting() actor: Actor, @Param('charge') id: string): Promise<Reply> {
    await this.charges.confirm(actor, id);
    return redirect(TO_SETTLE, 'The charge is settled, and counts as a sale.');
  }

  @Post(':charge/post')
  @Needs('sales.make')
  async postAgain(@Acting() actor: Actor, @Param('charge') id: string): Promise<Reply> {
    const { state, cause } = await this.charges.postAgain(actor, id);
    return state === 'posted'
      ? redirect(TO_SETTLE, 'The room is charged.')
      : redirect(TO_SETTLE, `The charge is still open. ${cause}`, 'warn');
  }

  @Post(':charge/waive')
  @Needs('sales.refund')
  async waive(@Acting() actor: Actor, @Param('charge') id: string, @Posted() form: Form): Promise<Reply> {
    await this.charges.waive(actor, id, form.read(reversalReason).reason);
    return redirect(TO_SETTLE, 'The charge is waived.');
  }

  private async list(actor: Actor, site: Site | undefined, unsettled: boolean, paging: PageRequest): Promise<Reply> {
    const charges = await withSites(
      this.sites,
      await this.charges.list(actor, { site: site?.slug, unsettled }, paging),
    );
    return page(`admin/stays/${unsettled ? 'to-settle' : 'charges'}`, { title: 'Room charges', charges });
  }
}

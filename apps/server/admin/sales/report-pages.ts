import { Get, type StreamableFile } from '@nestjs/common';
import { DateTime } from 'luxon';
import type { z } from 'zod';
import { Actor } from '#libs/authority';
import { everyItem, pageOfList, type Page, type PageRequest } from '#libs/database';
import { formatMoney, toDecimal } from '#libs/money';
import { Plans } from '#libs/plans';
import { Invalid } from '#libs/problems';
import { Clock } from '#libs/runtime';
import { groupings, reportQuery, Reports, type ReportQuery, type ReportRow, type Tender } from '#libs/sales';
import { addDays, dayAt, Sites, type Day, type Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  csvDownload,
  CurrentSite,
  Filter,
  Needs,
  page,
  Paging,
  type Chart,
  type Reply,
} from '../shell/index.js';
import { tenderChoices, tenderLabels } from './tender-choices.js';

const DEFAULT_DAYS = 30;
const MOST_BARS = 12;
/** Where the date is the latest on earth, so that a report on the whole chain includes every site's today. */
const FURTHEST_AHEAD = { timeZone: 'Pacific/Kiritimati' };

const filter = reportQuery.omit({ site: true }).partial({ from: true, to: true });
type Asked = z.output<typeof filter>;
type NamedRow = ReportRow & { name: string };
interface Listing {
  rows: Page<NamedRow>;
  charted: NamedRow[];
}

const nothing: Listing = { rows: { items: [], next: null }, charted: [] };

const dayInWords = (day: Day, format: string): string => DateTime.fromISO(day, { locale: 'en' }).toFormat(format);

/** Every day of the period, or else the groups that took the most. */
function chartOf(rows: NamedRow[], currency: string, { by, from, to }: ReportQuery, isPart: boolean): Chart {
  let bars: { name: string; total: number }[] = [];
  if (by === 'day') {
    const totals = new Map(rows.map(({ group, total }) => [group, total]));
    for (let day = from; day <= to; day = addDays(day, 1))
      bars.push({ name: dayInWords(day, 'd LLL'), total: totals.get(day) ?? 0 });
  } else {
    bars = rows.toSorted((a, b) => b.total - a.total).slice(0, MOST_BARS);
  }
  return {
    title: `Revenue in ${currency} by ${by}${isPart ? ', on this page' : ''}`,
    labels: bars.map(({ name }) => name),
    series: [{ name: 'Revenue after refunds', values: bars.map(({ total }) => total) }],
    format: (amount) => formatMoney({ amount, currency }),
  };
}

@AdminController('reports')
export class ReportPages {
  constructor(
    private readonly reports: Reports,
    private readonly sites: Sites,
    private readonly plans: Plans,
    private readonly clock: Clock,
  ) {}

  @Get()
  @Needs('reports.view')
  async show(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Filter(filter) asked: Asked,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const query = this.queryFor(asked, site);
    const frame = {
      title: 'Reports',
      site,
      values: query,
      groupings: groupings.map((value) => ({ value, label: value.replace(/^./, (first) => first.toUpperCase()) })),
      plans: await this.plans.offered(),
      tenders: tenderChoices(),
    };
    try {
      const totals = await this.reports.totals(actor, query);
      const { rows, charted } = totals.length > 0 ? await this.listing(actor, query, paging) : nothing;
      const isPart = charted === rows.items && (rows.next !== null || paging.cursor !== undefined);
      const withCharts = totals.map((total) => {
        const own = charted.filter(({ currency }) => currency === total.currency);
        return { ...total, chart: own.length > 0 && chartOf(own, total.currency, query, isPart) };
      });
      return page('admin/sales/report', { ...frame, totals: withCharts, rows });
    } catch (error) {
      if (!(error instanceof Invalid)) throw error;
      return page('admin/sales/report', { ...frame, problem: Object.values(error.fields).join(' ') }, { status: 422 });
    }
  }

  @Get('export')
  @Needs('reports.view')
  async export(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Filter(filter) asked: Asked,
  ): Promise<StreamableFile> {
    const query = this.queryFor(asked, site);
    return csvDownload(`sales-by-${query.by}-${query.from}-to-${query.to}.csv`, this.reports.rows(actor, query), {
      [query.by.replace(/^./, (first) => first.toUpperCase())]: ({ group }: ReportRow) => group,
      Currency: ({ currency }) => currency,
      Sales: ({ sales }) => sales,
      'Refunds and voids': ({ reversals }) => reversals,
      Quantity: ({ quantity }) => quantity,
      Refunded: ({ refunded, currency }) => toDecimal({ amount: refunded, currency }),
      Tax: ({ tax, currency }) => toDecimal({ amount: tax, currency }),
      Revenue: ({ total, currency }) => toDecimal({ amount: total, currency }),
    });
  }

  private queryFor(asked: Asked, site: Site | undefined): ReportQuery {
    const to = asked.to ?? dayAt(site ?? FURTHEST_AHEAD, this.clock.now());
    return { ...asked, site: site?.slug, to, from: asked.from ?? addDays(to, 1 - DEFAULT_DAYS) };
  }

  /** Days, plans and tenders are few, and their chart shows all. Sites and sellers are summed a page at a time. */
  private async listing(actor: Actor, query: ReportQuery, paging: PageRequest): Promise<Listing> {
    const pager = this.reports.rows(actor, query);
    if (query.by === 'site' || query.by === 'seller') {
      const { items, next } = await pager(paging);
      const charted = await this.named(items, query);
      return { rows: { items: charted, next }, charted };
    }
    const all: ReportRow[] = [];
    for await (const row of everyItem(pager, Infinity)) all.push(row);
    const charted = await this.named(all, query);
    const listed = query.by === 'day' ? charted.toSorted((a, b) => b.group.localeCompare(a.group)) : charted;
    return { rows: pageOfList(listed, paging), charted };
  }

  private async named(rows: ReportRow[], { by }: ReportQuery): Promise<NamedRow[]> {
    const records = by === 'site' ? await this.sites.all() : by === 'plan' ? await this.plans.offered() : [];
    const names = new Map(records.map(({ slug, name }) => [slug, name]));
    const nameOf = (group: string): string => {
      if (by === 'day') return dayInWords(group, 'ccc d LLL yyyy');
      return by === 'tender' ? tenderLabels[group as Tender] : (names.get(group) ?? group);
    };
    return rows.map((row) => ({ ...row, name: nameOf(row.group) }));
  }
}

import type { SiteScope } from '#libs/authority';
import type { Instant } from '#libs/runtime';
import { addDays, dayAt, instantAt, type Day, type Sites } from '#libs/sites';

/** Staff give vouchers' dates as whole days. A batch for several sites takes them from the first. */
export class BatchDays {
  private constructor(readonly timeZone: string) {}

  static async of(sites: Sites, siteIds: SiteScope): Promise<BatchDays> {
    const first = siteIds?.[0] ? await sites.byId(siteIds[0]) : (await sites.open())[0];
    return new BatchDays(first?.timeZone ?? 'UTC');
  }

  dayOf(at: Instant | null): Day | undefined {
    return at === null ? undefined : dayAt(this, at);
  }

  startOf(day: Day | undefined): Instant | null {
    return day === undefined ? null : instantAt(this, day);
  }

  /** Just short of midnight, so that a slip names the day itself and not the next. */
  endOf(day: Day | undefined): Instant | null {
    return day === undefined ? null : instantAt(this, addDays(day, 1)) - 1;
  }
}

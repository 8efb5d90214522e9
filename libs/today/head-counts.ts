import { Injectable } from '@nestjs/common';
import type { SiteScope } from '#libs/authority';
import { allOf, Database, joinSql, sql } from '#libs/database';
import { Jobs } from '#libs/jobs';
import { giveWay, MINUTE } from '#libs/runtime';
import { Sites } from '#libs/sites';
import { CHAIN, scopesOf } from './scopes.js';

const COUNTED_LIVE = 1000;
const ROWS_PER_INSERT = 200;

/** How many devices are online. A small number is counted on the spot; a large one is up to a minute old. */
@Injectable()
export class HeadCounts {
  constructor(
    private readonly db: Database,
    private readonly sites: Sites,
    jobs: Jobs,
  ) {
    jobs.every('today.count-heads', MINUTE, () => this.countAll());
  }

  async at(siteIds: SiteScope): Promise<number> {
    const live = await this.count(siteIds, COUNTED_LIVE);
    if (live < COUNTED_LIVE) return live;
    const kept = await this.db.read.one<{ devices: number | null }>(
      sql`select cast(sum(devices) as bigint) as devices from head_counts where scope in (${scopesOf(siteIds)})`,
    );
    return Math.max(live, kept?.devices ?? 0);
  }

  private async countAll(): Promise<void> {
    if ((await this.count(null, COUNTED_LIVE)) < COUNTED_LIVE) return;
    const counts: [scope: string, devices: number][] = [];
    for (const { id } of await this.sites.open()) {
      counts.push([id, await this.count([id], Number.MAX_SAFE_INTEGER)]);
      await giveWay();
    }
    counts.push([CHAIN, counts.reduce((sum, [, devices]) => sum + devices, 0)]);
    await this.db.write(async (tx) => {
      await tx.run(sql`delete from head_counts`);
      for (let first = 0; first < counts.length; first += ROWS_PER_INSERT) {
        const rows = counts.slice(first, first + ROWS_PER_INSERT).map((row) => sql`(${row})`);
        await tx.run(sql`insert into head_counts (scope, devices) values ${joinSql(rows, ', ')}`);
      }
    });
  }

  private async count(siteIds: SiteScope, atMost: number): Promise<number> {
    const online = allOf(sql`ended_at is null`, siteIds && sql`site_id in (${siteIds})`);
    const row = await this.db.read.one<{ devices: number }>(
      sql`select count(*) as devices from (select 1 from sessions where ${online} limit ${atMost}) as online`,
    );
    return row?.devices ?? 0;
  }
}

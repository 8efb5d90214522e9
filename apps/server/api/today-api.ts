import { Query } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { field } from '#libs/problems';
import { periods, Today, type Glance } from '#libs/today';
import { Acting, Api, Operation } from './rest/index.js';

const filter = z.object({
  site: field.slug.optional(),
  period: z.enum(periods).default('day').describe('The last 24 hours by the hour, or the last 7 days by the day.'),
});
const series = z.array(
  z.object({ name: z.string(), total: z.int(), counts: z.array(z.int()).describe('One a step.') }),
);
const health = z.object({
  state: z.string(),
  since: field.time,
  checkedAt: field.time,
  latencyMs: z.number().nullable(),
  detail: z.string().nullable(),
});
const glance = z.object({
  timeZone: z.string(),
  devicesOnline: z.int(),
  logins: z.object({
    steps: z.array(field.time),
    successesByMethod: series,
    failuresByMethod: series,
    failuresByReason: series,
  }),
  revenue: z
    .array(z.object({ currency: z.string(), total: z.int(), sales: z.int() }))
    .describe("Of each site's own today."),
  gateways: z.object({
    count: z.int(),
    down: z.int(),
    listed: z
      .array(z.object({ site: field.asSlug, health: health.optional() }))
      .describe('Up to ten, those that are down first.'),
  }),
  surges: z.array(z.object({ site: field.asSlug, at: field.time, of: z.string() })),
});

@Api()
export class TodayApi {
  constructor(private readonly today: Today) {}

  @Operation('GET /dashboard', {
    needs: 'guests.view',
    summary: "Read the dashboard's figures",
    query: filter,
    returns: glance,
  })
  glance(@Acting() actor: Actor, @Query() query: z.output<typeof filter>): Promise<Glance> {
    return this.today.glance(actor, query);
  }
}

import { Get } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { Site } from '#libs/sites';
import { periods, Today } from '#libs/today';
import { Acting, AdminController, CurrentSite, Filter, Needs, page, type Reply } from '../shell/index.js';
import { loginFigures } from './login-figures.js';

const filter = z.object({ period: z.enum(periods).default('day') });

@AdminController()
export class DashboardPages {
  constructor(private readonly today: Today) {}

  @Get()
  @Needs('account.use')
  async show(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Filter(filter) { period }: z.output<typeof filter>,
  ): Promise<Reply> {
    const glance = await this.today.glance(actor, { site: site?.slug, period });
    return page('admin/dashboard/today', {
      title: 'Today',
      ...glance,
      ...loginFigures(glance, period),
      period,
      during: period === 'day' ? 'Last 24 hours' : 'Last 7 days',
      firstSteps: await this.today.firstSteps(actor),
    });
  }
}

import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { Plans } from '#libs/plans';
import { field, parse } from '#libs/problems';
import { Sites, type Site } from '#libs/sites';
import { BatchMaker, MAX_BATCH_SIZE, newBatch } from '#libs/vouchers';
import {
  Acting,
  AdminController,
  CurrentSite,
  entered,
  Filter,
  Form,
  Needs,
  page,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { BatchDays } from './batch-days.js';

const kind = z.object({ format: z.string().optional() });
const whole = entered.number(z.int()).optional();
/** Only what a form spells differently from the REST API. `newBatch` checks the rest. */
const batchForm = z.looseObject({
  count: whole,
  length: whole,
  devices: whole,
  sites: entered.sites,
  validFrom: field.day.optional(),
  redeemBy: field.day.optional(),
});
const asTime = (at: number | null): string | null => (at === null ? null : new Date(at).toISOString());

@AdminController('batches/new')
export class NewBatchPages {
  constructor(
    private readonly maker: BatchMaker,
    private readonly plans: Plans,
    private readonly sites: Sites,
  ) {}

  @Get()
  @Needs('vouchers.manage')
  async blank(
    @Acting() actor: Actor,
    @CurrentSite() site: Site | undefined,
    @Filter(kind) { format }: z.output<typeof kind>,
  ): Promise<Reply> {
    const sites = site ? [site.slug] : await this.sites.slugsOf(actor.siteIds);
    return page('admin/vouchers/new', {
      title: 'New vouchers',
      isWord: format === 'word',
      plans: await this.plans.offered(),
      most: MAX_BATCH_SIZE,
      values: { count: 50, format: 'standard', usable: 'at-once', sites },
    });
  }

  @Post()
  @Needs('vouchers.manage')
  create(@Acting() actor: Actor, @CurrentSite() site: Site | undefined, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      batchForm,
      async (input) => {
        const days = await BatchDays.of(this.sites, await this.sites.scopeOf(input.sites));
        const dates = {
          validFrom: asTime(days.startOf(input.validFrom)),
          redeemBy: asTime(days.endOf(input.redeemBy)),
        };
        const { id } = await this.maker.begin(actor, parse(newBatch, { ...input, ...dates }));
        return redirect(`/admin/batches/${id}`);
      },
      () => this.blank(actor, site, { format: form.fields.format === 'word' ? 'word' : undefined }),
    );
  }
}

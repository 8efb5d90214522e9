import { Body, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import type { Pass } from '#libs/access';
import { Actor } from '#libs/authority';
import { pageOfList, type Pager } from '#libs/database';
import { macField } from '#libs/gateways';
import {
  answerKinds,
  Blocks,
  extraMinutes,
  newBlock,
  PassCare,
  question,
  remedyNeeds,
  Search,
  Tries,
  type Answer,
  type Block,
  type NewBlock,
  type Question,
  type Try,
} from '#libs/help-desk';
import { field } from '#libs/problems';
import { Acting, Api, Operation } from './rest/index.js';

const tried = z.object({
  at: field.time,
  site: field.asSlug,
  mac: z.string().nullable(),
  method: z.string().nullable(),
  reason: z.string().nullable().describe('`null` for a success.'),
  words: z.string(),
});
const remedy = z.object({
  action: z.enum(Object.keys(remedyNeeds)),
  id: z.string().optional().describe('Of the pass, block, voucher or member to act on.'),
  site: z.string().optional(),
  mac: z.string().optional(),
});
const answer = z.object({
  kind: z.enum(answerKinds),
  id: z.string(),
  title: z.string(),
  about: z.string(),
  causes: z.array(
    z.object({ code: z.string(), tone: z.enum(['bad', 'warn', 'good']), words: z.string(), remedies: z.array(remedy) }),
  ),
  tries: z.array(tried),
});
const block = z.object({
  id: z.string(),
  mac: z.string(),
  site: field.asSlug.nullable(),
  reason: z.string(),
  createdBy: z.string(),
  createdAt: field.time,
});
const blockFilter = z.object({ site: field.slug.optional(), mac: macField.optional() });
const device = z.strictObject({ mac: macField });
const extension = z.strictObject({ minutes: extraMinutes });

@Api()
export class HelpDeskApi {
  constructor(
    private readonly search: Search,
    private readonly tries: Tries,
    private readonly care: PassCare,
    private readonly blocks: Blocks,
  ) {}

  @Operation('POST /search', {
    needs: 'guests.view',
    summary: 'Find a guest, and learn why they cannot connect. It is a POST so that no code stands in a URL',
    body: question,
    returns: z.object({ answers: z.array(answer) }),
    status: 200,
  })
  async ask(@Acting() actor: Actor, @Body() body: Question): Promise<{ answers: Answer[] }> {
    return { answers: await this.search.ask(actor, body) };
  }

  @Operation('GET /sites/:site/failed-logins', {
    needs: 'guests.view',
    summary: "List a site's latest failed logins",
    lists: tried,
  })
  failedLogins(@Acting() actor: Actor, @Param('site') site: string): Pager<Try> {
    return async (page) => pageOfList(await this.tries.failedAt(actor, site), page);
  }

  @Operation('POST /sites/:site/forgive-device', {
    needs: 'guests.help',
    summary: "End a device's wait after too many wrong tries",
    body: device,
  })
  forgive(
    @Acting() actor: Actor,
    @Param('site') site: string,
    @Body() { mac }: z.output<typeof device>,
  ): Promise<void> {
    return this.tries.forgive(actor, site, mac);
  }

  @Operation('POST /passes/:pass/extend', {
    needs: 'guests.help',
    summary: 'Add time to a pass, free of charge',
    halfDone: 'refuse',
    body: extension,
    returns: z.object({ id: z.string(), endsAt: field.time.nullable() }),
  })
  extend(
    @Acting() actor: Actor,
    @Param('pass') id: string,
    @Body() { minutes }: z.output<typeof extension>,
  ): Promise<Pass> {
    return this.care.extend(actor, id, minutes);
  }

  @Operation('POST /passes/:pass/free-device', {
    needs: 'guests.help',
    summary: 'Take a device offline and give its place back to the pass',
    body: device,
  })
  freeDevice(
    @Acting() actor: Actor,
    @Param('pass') id: string,
    @Body() { mac }: z.output<typeof device>,
  ): Promise<void> {
    return this.care.freeDevice(actor, id, mac);
  }

  @Operation('GET /device-blocks', {
    needs: 'guests.view',
    summary: 'List blocked devices',
    query: blockFilter,
    lists: block,
  })
  listBlocks(@Acting() actor: Actor, @Query() query: z.output<typeof blockFilter>): Pager<Block> {
    return (page) => this.blocks.list(actor, query, page);
  }

  @Operation('POST /device-blocks', {
    needs: 'devices.block',
    summary: 'Block a device and take it offline',
    body: newBlock,
    returns: block,
  })
  block(@Acting() actor: Actor, @Body() body: NewBlock): Promise<Block> {
    return this.blocks.add(actor, body);
  }

  @Operation('DELETE /device-blocks/:block', { needs: 'devices.block', summary: 'Unblock a device' })
  unblock(@Acting() actor: Actor, @Param('block') id: string): Promise<void> {
    return this.blocks.remove(actor, id);
  }
}

import { Body, Param, StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import {
  GuestData,
  guestReference,
  periodChanges,
  periodFields,
  RetentionPeriods,
  type Erased,
  type GuestReference,
  type Holdings,
  type OwnPeriods,
  type RetentionState,
} from '#libs/privacy';
import { Sites } from '#libs/sites';
import { Acting, Api, Operation } from './rest/index.js';

const holdings = z.record(z.string(), z.int()).describe('How many records of each kind.');
const erased = z.object({
  found: holdings,
  offline: z.boolean().describe("False while a gateway has yet to confirm that the guest's devices are out."),
});
const retention = z.object({ own: z.object(periodFields), applied: z.object(periodFields) });
const needs = 'privacy.manage';

/** A guest is named in a body, never in an address, which proxies write to their logs. */
@Api()
export class PrivacyApi {
  constructor(
    private readonly guests: GuestData,
    private readonly periods: RetentionPeriods,
    private readonly sites: Sites,
  ) {}

  @Operation('POST /privacy/find', {
    needs,
    summary: 'Count what Foyer holds on a guest',
    body: guestReference,
    returns: holdings,
  })
  find(@Acting() actor: Actor, @Body() guest: GuestReference): Promise<Holdings> {
    return this.guests.holdings(actor, guest);
  }

  @Operation('POST /privacy/export', {
    needs,
    summary: 'Export all that Foyer holds on a guest',
    body: guestReference,
    download: 'application/json',
  })
  async export(@Acting() actor: Actor, @Body() guest: GuestReference): Promise<StreamableFile> {
    return new StreamableFile(await this.guests.export(actor, guest), { type: 'application/json' });
  }

  @Operation('POST /privacy/erase', {
    needs,
    summary: 'Erase a guest, for good',
    body: guestReference,
    returns: erased,
  })
  erase(@Acting() actor: Actor, @Body() guest: GuestReference): Promise<Erased> {
    return this.guests.erase(actor, guest);
  }

  @Operation('GET /retention', { needs, summary: "Read the chain's retention periods", returns: retention })
  ofChain(@Acting() actor: Actor): Promise<RetentionState> {
    return this.periods.get(actor, null);
  }

  @Operation('PATCH /retention', {
    needs,
    summary: "Change the chain's retention periods",
    body: periodChanges,
    returns: retention,
  })
  changeChain(@Acting() actor: Actor, @Body() body: Partial<OwnPeriods>): Promise<RetentionState> {
    return this.periods.change(actor, null, body);
  }

  @Operation('GET /sites/:site/retention', { needs, summary: "Read a site's retention periods", returns: retention })
  async ofSite(@Acting() actor: Actor, @Param('site') slug: string): Promise<RetentionState> {
    return this.periods.get(actor, (await this.sites.get(actor, slug)).id);
  }

  @Operation('PATCH /sites/:site/retention', {
    needs,
    summary: "Change a site's retention periods; null follows the chain",
    body: periodChanges,
    returns: retention,
  })
  async changeSite(
    @Acting() actor: Actor,
    @Param('site') slug: string,
    @Body() body: Partial<OwnPeriods>,
  ): Promise<RetentionState> {
    return this.periods.change(actor, (await this.sites.get(actor, slug)).id, body);
  }
}

import { Get, Post, Query, type StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import { auditFilter, AuditLog, checkRequest, SealChecks, type AuditFilter } from '#libs/audit-log';
import { Actor } from '#libs/authority';
import type { PageRequest } from '#libs/database';
import { instantAt, Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  csvDownload,
  CurrentSite,
  Form,
  Needs,
  page,
  Paging,
  Posted,
  redirect,
  type Reply,
} from '../shell/index.js';
import { factsOf } from './entry-facts.js';

const localTime = z.union(
  [z.iso.datetime({ local: true }), z.iso.date()],
  'This must be a date and time, such as 2026-03-01T14:00.',
);
const filterForm = auditFilter.extend({ from: localTime.optional(), to: localTime.optional() });

type Fields = Form['fields'];

/** The switcher's site holds until the filter's own field says otherwise, even by "All sites". */
const siteAsked = (query: Fields, current: Site | undefined): Site | undefined =>
  query.site === '' ? undefined : current;

function filterOf({ from, to, ...rest }: z.output<typeof filterForm>, site: Site | undefined): AuditFilter {
  const instant = (text: string | undefined): number | undefined =>
    text === undefined
      ? undefined
      : instantAt(site ?? { timeZone: 'UTC' }, text.slice(0, 10), text.slice(11) || undefined);
  return { ...rest, site: site?.slug, from: instant(from), to: instant(to) };
}

@AdminController('audit')
export class AuditPages {
  constructor(
    private readonly log: AuditLog,
    private readonly checks: SealChecks,
  ) {}

  @Get()
  @Needs('audit.view')
  async list(
    @Acting() actor: Actor,
    @Query() query: Fields,
    @CurrentSite() current: Site | undefined,
    @Paging() paging: PageRequest,
  ): Promise<Reply> {
    const site = siteAsked(query, current);
    const frame = {
      title: 'Audit log',
      site: site?.slug ?? '',
      zone: site?.timeZone ?? 'UTC',
      actions: await this.log.actions(actor),
      seal: actor.holdsAll(null) ? await this.checks.state(actor) : undefined,
    };
    return new Form(query).submit(
      filterForm,
      async (asked) => {
        const { items, next } = await this.log.list(actor, filterOf(asked, site), paging);
        return page('admin/audit/list', {
          ...frame,
          next,
          entries: items.map((entry) => ({ ...entry, facts: factsOf(entry) })),
        });
      },
      () => page('admin/audit/list', frame),
    );
  }

  @Get('export')
  @Needs('audit.view')
  async export(
    @Acting() actor: Actor,
    @Query() query: Fields,
    @CurrentSite() current: Site | undefined,
  ): Promise<StreamableFile> {
    const filter = filterOf(new Form(query).read(filterForm), siteAsked(query, current));
    await this.log.noteExport(actor, filter);
    return csvDownload('audit-log.csv', (paging) => this.log.list(actor, filter, paging), {
      Entry: ({ id }) => id,
      'Time (UTC)': ({ at }) => new Date(at).toISOString(),
      Action: ({ action }) => action,
      Outcome: ({ outcome }) => outcome,
      Reason: ({ reason }) => reason,
      Actor: ({ actor }) => actor,
      Site: ({ site }) => site,
      Subject: ({ subject }) => subject,
      Method: ({ method }) => method,
      MAC: ({ mac }) => mac,
      'IP address': ({ address }) => address,
      Details: ({ details }) => details && JSON.stringify(details),
      Personal: ({ personal }) => personal && JSON.stringify(personal),
    });
  }

  @Get('seal')
  @Needs('audit.view')
  async seal(@Acting() actor: Actor): Promise<Reply> {
    const seal = await this.checks.state(actor);
    return page('admin/audit/seal', { title: 'The seal', seal }, { refresh: seal.checking ? 3 : undefined });
  }

  @Post('seal')
  @Needs('audit.view')
  verify(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      checkRequest,
      async (request) => {
        await this.checks.request(actor, request);
        return redirect('/admin/audit/seal');
      },
      () => this.seal(actor),
    );
  }
}

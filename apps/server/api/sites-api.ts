import { Body, Param, Query, Req } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import type { Pager } from '#libs/database';
import { field } from '#libs/problems';
import {
  MAX_SITE_FILE_BYTES,
  newSite,
  siteChanges,
  SiteImport,
  siteParts,
  SiteRegister,
  Sites,
  type ImportedSites,
  type NewSite,
  type Site,
  type SiteChanges,
} from '#libs/sites';
import { tableMediaTypes } from '#libs/spreadsheets';
import { readUpload } from '../http/bodies.js';
import { Acting, Api, Operation } from './rest/index.js';

const site = z.object({
  id: z.string(),
  slug: z.string(),
  name: z.string(),
  timeZone: z.string(),
  currency: z.string(),
  language: z.string(),
  brand: z.string().nullable(),
  gateway: z.object({
    url: z.string(),
    certificateSha256: z.string().nullable(),
    ca: z.string().nullable(),
    legacyTls: z.boolean(),
    loginUrl: z.string(),
    admission: z.string(),
  }),
  ...siteParts,
  createdAt: field.time,
  archivedAt: field.time.nullable(),
});
const filter = z.object({
  search: field.line(100).optional().describe('A part of the name or slug.'),
  archived: field.archived,
});
const importOptions = z.object({
  dryRun: z.stringbool().default(false).describe('Check the file and add nothing.'),
  encoding: field.line(40).optional().describe('For a CSV file in a code page, such as windows-1251.'),
});
const imported = z.object({
  created: z.int(),
  sites: z.array(site.pick({ slug: true, name: true, timeZone: true, currency: true }).extend({ url: z.string() })),
  encoding: z.string(),
  ignoredColumns: z.array(z.string()),
});

@Api()
export class SitesApi {
  constructor(
    private readonly sites: Sites,
    private readonly register: SiteRegister,
    private readonly imports: SiteImport,
  ) {}

  @Operation('POST /sites', { needs: 'sites.connect', summary: 'Add a site', body: newSite, returns: site })
  create(@Acting() actor: Actor, @Body() body: NewSite): Promise<Site> {
    return this.register.create(actor, body);
  }

  @Operation('POST /sites/import', {
    needs: 'sites.connect',
    summary: 'Add all the sites in a file, or none',
    upload: tableMediaTypes,
    query: importOptions,
    returns: imported,
  })
  async import(
    @Acting() actor: Actor,
    @Query() query: z.output<typeof importOptions>,
    @Req() request: FastifyRequest,
  ): Promise<ImportedSites> {
    return this.imports.run(actor, await readUpload(request, MAX_SITE_FILE_BYTES), query);
  }

  @Operation('GET /sites', { needs: 'sites.view', summary: 'List sites', query: filter, lists: site })
  list(@Acting() actor: Actor, @Query() query: z.output<typeof filter>): Pager<Site> {
    return (page) => this.sites.list(actor, query, page);
  }

  @Operation('GET /sites/:site', { needs: 'sites.view', summary: 'Read a site', returns: site })
  get(@Acting() actor: Actor, @Param('site') slug: string): Promise<Site> {
    return this.sites.get(actor, slug);
  }

  @Operation('PATCH /sites/:site', {
    needs: 'sites.manage',
    summary: 'Change a site; only owners change its gateway',
    body: siteChanges,
    returns: site,
  })
  update(@Acting() actor: Actor, @Param('site') slug: string, @Body() body: SiteChanges): Promise<Site> {
    return this.register.update(actor, slug, body);
  }

  @Operation('POST /sites/:site/archive', {
    needs: 'sites.connect',
    summary: 'Close a site to new logins',
    returns: site,
  })
  archive(@Acting() actor: Actor, @Param('site') slug: string): Promise<Site> {
    return this.register.setArchived(actor, slug, true);
  }

  @Operation('POST /sites/:site/restore', {
    needs: 'sites.connect',
    summary: 'Open an archived site again',
    returns: site,
  })
  restore(@Acting() actor: Actor, @Param('site') slug: string): Promise<Site> {
    return this.register.setArchived(actor, slug, false);
  }
}

import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { Invalid, type FieldErrors } from '#libs/problems';
import { giveWay } from '#libs/runtime';
import { readTable, type Table } from '#libs/spreadsheets';
import type { NewSite } from './site-input.js';
import { SiteRegister } from './site-register.js';
import { columnOf, siteColumns, siteInRow, type SiteCells, type SiteColumn } from './site-rows.js';
import { Sites } from './sites.js';

export const MAX_SITE_FILE_BYTES = 5 * 2 ** 20;
const siteFile = { columns: siteColumns, maxBytes: MAX_SITE_FILE_BYTES, maxRows: 2000 };
const MAX_ERRORS = 100;
const ROWS_PER_TURN = 20;

export interface SiteImportOptions {
  /** Checks the file and adds nothing. */
  dryRun: boolean;
  encoding?: string;
}

export interface ImportedSites {
  created: number;
  sites: { slug: string; name: string; timeZone: string; currency: string; url: string }[];
  encoding: string;
  ignoredColumns: string[];
}

/** Adds the sites that a CSV or xlsx file lists: all of them, or none. */
@Injectable()
export class SiteImport {
  constructor(
    private readonly sites: Sites,
    private readonly register: SiteRegister,
  ) {}

  async run(actor: Actor, file: Buffer, { dryRun, encoding }: SiteImportOptions): Promise<ImportedSites> {
    actor.requireAt('sites.connect', null);
    const table = await readTable(file, { ...siteFile, encoding });
    const sites = await this.sitesIn(table);
    if (!dryRun) await this.register.createAll(actor, sites);
    return {
      created: dryRun ? 0 : sites.length,
      sites: sites.map(({ slug, name, timeZone, currency, gateway }) => ({
        slug,
        name,
        timeZone,
        currency,
        url: gateway.url,
      })),
      encoding: table.encoding,
      ignoredColumns: table.ignoredColumns,
    };
  }

  private async sitesIn({ rows, headings }: Table<SiteColumn>): Promise<NewSite[]> {
    if (rows.length === 0) throw new Invalid({ file: 'The file has a header and no sites.' });
    const sites: NewSite[] = [];
    const lineOfSlug = new Map<string, number>();
    const errors: FieldErrors = {};
    for (const [index, { line, cells }] of rows.entries()) {
      if (index % ROWS_PER_TURN === 0) await giveWay();
      try {
        const site = await this.checked(cells, lineOfSlug);
        lineOfSlug.set(site.slug, line);
        sites.push(site);
      } catch (error) {
        if (!(error instanceof Invalid)) throw error;
        for (const [path, message] of Object.entries(error.fields)) {
          errors[`Row ${line}, ${headings[columnOf(path)] ?? columnOf(path)}`] ??= message;
        }
        if (Object.keys(errors).length >= MAX_ERRORS) break;
      }
    }
    if (Object.keys(errors).length > 0) throw new Invalid(errors);
    return sites;
  }

  private async checked(cells: SiteCells, lineOfSlug: Map<string, number>): Promise<NewSite> {
    const site = siteInRow(cells);
    const earlier = lineOfSlug.get(site.slug);
    if (earlier) throw new Invalid({ slug: `Row ${earlier} has the slug ${site.slug} too.` });
    if (await this.sites.find(site.slug))
      throw new Invalid({ slug: `There is already a site with the slug ${site.slug}.` });
    await this.register.checkReferences(site);
    return site;
  }
}

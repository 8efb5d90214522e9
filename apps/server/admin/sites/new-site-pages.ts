import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { Brands } from '#libs/brands';
import { parse, slugFor } from '#libs/problems';
import { MAX_SITE_FILE_BYTES, newSite, SiteImport, SiteRegister, withScheme, type ImportedSites } from '#libs/sites';
import {
  Acting,
  AdminController,
  entered,
  Form,
  Needs,
  page,
  Posted,
  redirect,
  Uploads,
  type Reply,
} from '../shell/index.js';
import { timeZones } from './choices.js';

const siteForm = z.looseObject({
  name: z.string().default(''),
  slug: z.string().optional(),
  gateway: z.looseObject({ url: z.string().transform(withScheme).optional(), legacyTls: entered.checkbox }),
});
const importForm = z.object({ file: entered.file, dryRun: entered.checkbox, encoding: z.string().max(40).optional() });

@AdminController('sites')
export class NewSitePages {
  constructor(
    private readonly register: SiteRegister,
    private readonly imports: SiteImport,
    private readonly brands: Brands,
  ) {}

  @Get('new')
  @Needs('sites.connect')
  async blank(): Promise<Reply> {
    return page('admin/sites/new', { title: 'Add a site', timeZones, brands: await this.brands.offered() });
  }

  @Post('new')
  @Needs('sites.connect')
  create(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      siteForm,
      async (typed) => {
        const site = await this.register.create(
          actor,
          parse(newSite, { ...typed, slug: slugFor(typed.name, typed.slug) }),
        );
        return redirect(`/admin/sites/${site.slug}/gateway/certificate`, 'The site is saved.');
      },
      () => this.blank(),
    );
  }

  @Get('import')
  @Needs('sites.connect')
  chooseFile(): Reply {
    return importPage();
  }

  @Post('import')
  @Needs('sites.connect')
  @Uploads({ megabytes: MAX_SITE_FILE_BYTES / 2 ** 20 })
  import(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      importForm,
      async ({ file, ...options }) => importPage(await this.imports.run(actor, file.bytes, options)),
      () => importPage(),
    );
  }
}

function importPage(result?: ImportedSites): Reply {
  return page('admin/sites/import', { title: 'Import sites', result, sample: result?.sites.slice(0, 50) });
}

import { Get, Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { MAX_MEMBER_FILE_MEGABYTES, MAX_MEMBER_ROWS, MemberImports } from '#libs/member-imports';
import { Plans } from '#libs/plans';
import { field, Invalid } from '#libs/problems';
import type { Site } from '#libs/sites';
import {
  Acting,
  AdminController,
  CurrentSite,
  entered,
  Form,
  Needs,
  page,
  Posted,
  redirect,
  Uploads,
  type Reply,
} from '../shell/index.js';
import { MemberDays } from './member-form.js';

const upload = z.object({ file: entered.file, plan: field.slug.optional(), encoding: z.string().max(40).optional() });

const encodings = Object.entries({
  'utf-8': 'Unicode',
  'windows-1252': 'Western European',
  'windows-1250': 'Central European',
  'windows-1251': 'Cyrillic',
  'windows-1253': 'Greek',
  'windows-1254': 'Turkish',
  'windows-1255': 'Hebrew',
  'windows-1256': 'Arabic',
  'windows-874': 'Thai',
  gbk: 'Simplified Chinese',
  big5: 'Traditional Chinese',
  shift_jis: 'Japanese',
  'euc-kr': 'Korean',
}).map(([value, name]) => ({ value, label: `${name} (${value})` }));

@AdminController('members')
export class MemberImportPages {
  constructor(
    private readonly imports: MemberImports,
    private readonly plans: Plans,
  ) {}

  @Get('import')
  @Needs('members.manage')
  async blank(@Acting() actor: Actor): Promise<Reply> {
    return page('admin/members/import', await this.formData(actor));
  }

  @Post('import')
  @Needs('members.manage')
  @Uploads({ megabytes: MAX_MEMBER_FILE_MEGABYTES })
  check(@Acting() actor: Actor, @CurrentSite() site: Site | undefined, @Posted() form: Form): Promise<Reply> {
    const { timeZone } = new MemberDays(site);
    return form.submit(
      upload,
      async ({ file, ...options }) => {
        try {
          const preview = await this.imports.preview(actor, file.bytes, { ...options, timeZone });
          return page('admin/members/preview', { title: 'Check the import', fileName: file.name, preview });
        } catch (error) {
          if (!(error instanceof Invalid) || error.fields.file || error.fields.plan) throw error;
          const data = { ...(await this.formData(actor)), values: options, faults: error.fields };
          return page('admin/members/import', data, { status: 422 });
        }
      },
      () => this.blank(actor),
    );
  }

  @Get('imports/:import')
  @Needs('members.manage')
  async follow(@Acting() actor: Actor, @Param('import') id: string): Promise<Reply> {
    const job = await this.imports.get(actor, id);
    return page(
      'admin/members/progress',
      { title: 'Import of members', job },
      { refresh: job.status === 'running' ? 2 : undefined },
    );
  }

  @Post('imports/:import/start')
  @Needs('members.manage')
  async start(@Acting() actor: Actor, @Param('import') id: string): Promise<Reply> {
    await this.imports.start(actor, id);
    return redirect(`/admin/members/imports/${id}`);
  }

  @Post('imports/:import/cancel')
  @Needs('members.manage')
  async cancel(@Acting() actor: Actor, @Param('import') id: string): Promise<Reply> {
    await this.imports.cancel(actor, id);
    return redirect('/admin/members/import', 'The import is cancelled. Nobody was added.');
  }

  private async formData(actor: Actor): Promise<{ title: string; [name: string]: unknown }> {
    return {
      title: 'Import members',
      limits: `CSV or xlsx, of up to ${MAX_MEMBER_FILE_MEGABYTES} MB and ${MAX_MEMBER_ROWS.toLocaleString('en')} rows.`,
      encodings,
      plans: await this.plans.offered(),
      recent: (await this.imports.list(actor, { limit: 20 })).items,
    };
  }
}

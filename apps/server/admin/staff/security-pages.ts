import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { field } from '#libs/problems';
import { groupRule, providerInput, SignInPolicy, SingleSignOn } from '#libs/staff';
import { ALL_SITES } from '../shell/entered.js';
import { Acting, AdminController, entered, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';
import { roleChoices } from './grant-form.js';

const SPARE_ROWS = 3;

const siteList = z
  .string()
  .transform((text) => (text.trim() === ALL_SITES ? null : text.split(/[\s,;]+/).filter(Boolean)))
  .pipe(z.array(field.slug).min(1).nullable());
const rules = z.object({ requireTwoSteps: entered.checkbox });
const provider = z.object({
  ...providerInput.shape,
  rules: entered
    .rows(groupRule.extend({ sites: siteList }))
    .refine((rows) => rows.length > 0, 'Name at least one group.'),
});

@AdminController('security')
export class SecurityPages {
  constructor(
    private readonly policy: SignInPolicy,
    private readonly singleSignOn: SingleSignOn,
  ) {}

  @Get()
  @Needs('chain.manage')
  async show(@Acting() actor: Actor): Promise<Reply> {
    const saved = await this.singleSignOn.view(actor);
    const rows = saved?.rules.map((rule) => ({ ...rule, sites: rule.sites?.join(', ') ?? ALL_SITES })) ?? [];
    return page('admin/staff/security', {
      title: 'Sign-in security',
      connected: saved !== null,
      redirectUri: this.singleSignOn.redirectUri,
      roles: roleChoices,
      rows: Array.from({ length: rows.length + SPARE_ROWS }, (_, index) => index + 1),
      values: { ...(await this.policy.rules()), ...saved, rules: rows },
    });
  }

  @Post('rules')
  @Needs('chain.manage')
  async saveRules(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    const { requireTwoSteps } = await this.policy.change(actor, form.read(rules));
    return redirect('/admin/security', `Two-step sign-in is ${requireTwoSteps ? 'required' : 'optional'}.`);
  }

  @Post('provider')
  @Needs('chain.manage')
  connect(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      provider,
      async (input) => {
        await this.singleSignOn.connect(actor, input);
        return redirect('/admin/security', 'The provider answers, and single sign-on is on.');
      },
      () => this.show(actor),
    );
  }

  @Post('provider/disconnect')
  @Needs('chain.manage')
  async disconnect(@Acting() actor: Actor): Promise<Reply> {
    await this.singleSignOn.disconnect(actor);
    return redirect('/admin/security', 'Single sign-on is off.');
  }
}

import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { SIGN_ON_MS, SignIn, SingleSignOn, StaffLinks, StaffSessions } from '#libs/staff';
import { Acting, AdminController, Filter, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';
import { adminPath, Redirect } from '../shell/replies.js';
import { BeforeTwoSteps } from '../shell/staff-guard.js';
import { Visit, Visiting } from '../shell/visit.js';
import { Entering } from './entering.js';

/** The page that was asked for before signing in. */
const onward = z.object({ next: z.string().max(1500).optional().catch(undefined).transform(adminPath) });
type Onward = z.output<typeof onward>;

const credentials = z.object({ email: z.string().trim().toLowerCase().max(254), password: z.string().max(1000) });
const code = z.object({ code: z.string().max(50) });

@AdminController()
export class SignInPages {
  constructor(
    private readonly signIn: SignIn,
    private readonly singleSignOn: SingleSignOn,
    private readonly sessions: StaffSessions,
    private readonly links: StaffLinks,
    private readonly entering: Entering,
  ) {}

  @Get('login')
  @Needs('public')
  async form(@Filter(onward) { next }: Onward): Promise<Reply> {
    const [singleSignOn, hasOwner] = [await this.singleSignOn.isOn(), await this.links.hasOwner()];
    return page('admin/staff/sign-in', { title: 'Sign in', next, singleSignOn, hasOwner }, { layout: 'door' });
  }

  @Post('login')
  @Needs('public')
  withPassword(@Visiting() visit: Visit, @Posted() form: Form): Promise<Reply> {
    const { next } = form.read(onward);
    const caller = { address: visit.address, browserMark: visit.cookie('browser') };
    return form.submit(
      credentials,
      async ({ email, password }) =>
        this.entering.enter(visit, await this.signIn.withPassword(email, password, caller), next),
      () => this.form({ next }),
    );
  }

  @Get('login/code')
  @Needs('public')
  codeForm(@Visiting() visit: Visit, @Filter(onward) { next }: Onward): Reply {
    if (visit.session?.proof !== 'first-step') return redirect(next);
    return page('admin/staff/code', { title: 'Enter your code', next }, { layout: 'door' });
  }

  @Post('login/code')
  @Needs('public')
  async withCode(@Visiting() visit: Visit, @Posted() form: Form): Promise<Reply> {
    const [{ next }, { session, token, address }] = [form.read(onward), visit];
    if (session?.proof !== 'first-step') return redirect(next);
    return form.submit(
      code,
      async (input) =>
        this.entering.enter(visit, await this.signIn.withCode(token, session.person, input.code, address), next),
      () => this.codeForm(visit, { next }),
    );
  }

  // A link and not a form, because the content security policy lets no form lead to another origin.
  @Get('login/sso')
  @Needs('public')
  async toProvider(@Visiting() visit: Visit, @Filter(onward) { next }: Onward): Promise<Reply> {
    const { url, ticket } = await this.singleSignOn.begin(next);
    visit.setCookie('sign_on', ticket, SIGN_ON_MS);
    return new Redirect(url);
  }

  @Get('login/sso/return')
  @Needs('public')
  async fromProvider(@Visiting() visit: Visit): Promise<Reply> {
    const [ticket, query] = [visit.cookie('sign_on'), visit.request.url.replace(/^[^?]*\??/, '')];
    visit.setCookie('sign_on', '');
    const entry = await this.singleSignOn.finish(ticket, query, visit.address);
    return this.entering.enter(visit, entry, entry.next);
  }

  @Post('logout')
  @Needs('account.use')
  @BeforeTwoSteps()
  async signOut(@Acting() actor: Actor, @Visiting() visit: Visit): Promise<Reply> {
    await this.sessions.signOut(actor, visit.token);
    visit.setCookie('session', '');
    return redirect('/admin/login', 'You are signed out.');
  }
}

import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { SignIn, StaffSessions } from '#libs/staff';
import { Acting, AdminController, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';
import { Visit, Visiting } from '../shell/visit.js';

@AdminController()
export class SignInPages {
  constructor(
    private readonly signIn: SignIn,
    private readonly sessions: StaffSessions,
  ) {}

  @Get('login')
  @Needs('public')
  form(): Reply {
    return page('admin/staff/sign-in', { title: 'Sign in' }, { layout: 'door' });
  }

  @Post('login')
  @Needs('public')
  withPassword(@Visiting() visit: Visit, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      z.object({ email: z.string(), password: z.string() }),
      async (input) => {
        visit.keepToken(await this.signIn.withPassword(input, visit.address));
        return redirect('/admin');
      },
      () => this.form(),
    );
  }

  @Post('logout')
  @Needs('account.use')
  async signOut(@Acting() actor: Actor, @Visiting() visit: Visit): Promise<Reply> {
    await this.sessions.signOut(actor, visit.token);
    return redirect('/admin/login', 'You are signed out.');
  }
}

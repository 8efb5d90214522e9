import { Get, Param, Post } from '@nestjs/common';
import { canSignIn, newOwner, StaffLinks } from '#libs/staff';
import { AdminController, Form, Needs, page, Posted, type Reply } from '../shell/index.js';
import { Visit, Visiting } from '../shell/visit.js';
import { Entering } from './entering.js';

/** Where the one-time links lead. The link is the permission. */
@AdminController()
export class LinkPages {
  constructor(
    private readonly links: StaffLinks,
    private readonly entering: Entering,
  ) {}

  @Get('first-start/:ownerLink')
  @Needs('public')
  async ownerForm(@Param('ownerLink') token: string): Promise<Reply> {
    await this.links.requireFirstStart(token);
    return page('admin/staff/first-start', { title: 'Welcome to Foyer' }, { layout: 'door' });
  }

  @Post('first-start/:ownerLink')
  @Needs('public')
  makeOwner(@Param('ownerLink') token: string, @Visiting() visit: Visit, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      newOwner,
      async (owner) => {
        const entry = await this.links.makeFirstOwner(token, owner, visit.address);
        return this.entering.enter(visit, entry, '/admin', "You are Foyer's owner. Next, connect your first site.");
      },
      () => this.ownerForm(token),
    );
  }

  @Get('welcome/:staffLink')
  @Needs('public')
  async passwordForm(@Param('staffLink') token: string): Promise<Reply> {
    const person = await this.links.personFor(token);
    const title = canSignIn(person) ? 'Choose a new password' : `Welcome, ${person.name}`;
    return page('admin/staff/welcome', { title, email: person.email }, { layout: 'door' });
  }

  @Post('welcome/:staffLink')
  @Needs('public')
  choosePassword(@Param('staffLink') token: string, @Visiting() visit: Visit, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      newOwner.pick({ password: true }),
      async ({ password }) => {
        const entry = await this.links.choosePassword(token, password, visit.address);
        return this.entering.enter(visit, entry, '/admin', 'Your password is set.');
      },
      () => this.passwordForm(token),
    );
  }
}

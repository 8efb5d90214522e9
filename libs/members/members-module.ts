import { Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { LoginsModule } from '#libs/logins';
import { PasswordsModule } from '#libs/passwords';
import { PlansModule } from '#libs/plans';
import { SitesModule } from '#libs/sites';
import { MemberDevices } from './member-devices.js';
import { MemberEdits } from './member-edits.js';
import { MemberMethod } from './member-method.js';
import { MemberPasses } from './member-passes.js';
import { MemberSearch } from './member-search.js';
import { MemberStore } from './member-store.js';
import { Members } from './members.js';

const shared = [MemberDevices, MemberEdits, MemberMethod, Members, MemberSearch, MemberStore];

@Module({
  imports: [AccessModule, LoginsModule, PasswordsModule, PlansModule, SitesModule],
  providers: [...shared, MemberPasses],
  exports: shared,
})
export class MembersModule {}

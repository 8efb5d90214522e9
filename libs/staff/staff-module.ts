import { Module } from '@nestjs/common';
import { MailModule } from '#libs/mail';
import { PasswordsModule } from '#libs/passwords';
import { SitesModule } from '#libs/sites';
import { KnownBrowsers } from './known-browsers.js';
import { OwnAccount } from './own-account.js';
import { ProviderAccounts } from './provider-accounts.js';
import { SecondStep } from './second-step.js';
import { SignIn } from './sign-in.js';
import { SignInPolicy } from './sign-in-policy.js';
import { SingleSignOn } from './single-sign-on.js';
import { Staff } from './staff.js';
import { StaffLinks } from './staff-links.js';
import { StaffRoll } from './staff-roll.js';
import { StaffSessions } from './staff-sessions.js';
import { Tries } from './tries.js';

const services = [
  KnownBrowsers,
  OwnAccount,
  SecondStep,
  SignIn,
  SignInPolicy,
  SingleSignOn,
  Staff,
  StaffLinks,
  StaffSessions,
];

@Module({
  imports: [MailModule, PasswordsModule, SitesModule],
  providers: [...services, ProviderAccounts, StaffRoll, Tries],
  exports: services,
})
export class StaffModule {}

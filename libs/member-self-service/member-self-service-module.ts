import { Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { BrandsModule } from '#libs/brands';
import { LoginsModule } from '#libs/logins';
import { MailModule } from '#libs/mail';
import { MembersModule } from '#libs/members';
import { PasswordsModule } from '#libs/passwords';
import { PlansModule } from '#libs/plans';
import { SitesModule } from '#libs/sites';
import { AccountKeys } from './account-keys.js';
import { AddressProofs } from './address-proofs.js';
import { Consents } from './consents.js';
import { MemberLetters } from './member-letters.js';
import { OwnPasswords } from './own-passwords.js';
import { SelfAdmissions } from './self-admissions.js';
import { SignUpRules } from './sign-up-rules.js';

const shared = [AccountKeys, AddressProofs, Consents, OwnPasswords, SelfAdmissions, SignUpRules];

@Module({
  imports: [
    AccessModule,
    BrandsModule,
    LoginsModule,
    MailModule,
    MembersModule,
    PasswordsModule,
    PlansModule,
    SitesModule,
  ],
  providers: [...shared, MemberLetters],
  exports: shared,
})
export class MemberSelfServiceModule {}

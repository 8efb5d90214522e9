import { Module } from '@nestjs/common';
import { AccessModule } from '#libs/access';
import { MailModule } from '#libs/mail';
import { MemberSelfServiceModule } from '#libs/member-self-service';
import { MembersModule } from '#libs/members';
import { StaysModule } from '#libs/stays';
import { Erasure } from './erasure.js';
import { GuestData } from './guest-data.js';
import { RetentionPeriods } from './retention-periods.js';
import { Retention } from './retention.js';
import { Tracker } from './tracker.js';

@Module({
  imports: [AccessModule, MailModule, MemberSelfServiceModule, MembersModule, StaysModule],
  providers: [Erasure, GuestData, Retention, RetentionPeriods, Tracker],
  exports: [GuestData, RetentionPeriods],
})
export class PrivacyModule {}

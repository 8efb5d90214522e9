import { Module } from '@nestjs/common';
import { subjects } from '../subjects.js';
import { AlertPages } from './alerts/alert-pages.js';
import { AuditPages } from './audit/audit-pages.js';
import { DashboardPages } from './dashboard/dashboard-pages.js';
import { ShellModule } from './shell/shell-module.js';
import { SignInPages } from './staff/sign-in-pages.js';
import { WebhookPages } from './webhooks/webhook-pages.js';
import { BatchPages } from './vouchers/batch-pages.js';
import { BatchScreen } from './vouchers/batch-screen.js';
import { NewBatchPages } from './vouchers/new-batch-pages.js';
import { VoucherListPages } from './vouchers/voucher-list-pages.js';
import { VoucherPages } from './vouchers/voucher-pages.js';
import { VoucherStory } from './vouchers/voucher-story.js';

@Module({
  imports: [ShellModule, ...subjects],
  providers: [
    // What only the admin pages need.
    BatchScreen,
    VoucherStory,
  ],
  controllers: [
    // Each is an `@AdminController`.
    DashboardPages,
    SignInPages,
    AuditPages,
    WebhookPages,
    AlertPages,
    NewBatchPages,
    BatchPages,
    VoucherListPages,
    VoucherPages,
  ],
})
export class AdminModule {}

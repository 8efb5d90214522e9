import { Module } from '@nestjs/common';
import { subjects } from '../subjects.js';
import { AlertPages } from './alerts/alert-pages.js';
import { AuditPages } from './audit/audit-pages.js';
import { DashboardPages } from './dashboard/dashboard-pages.js';
import { ShellModule } from './shell/shell-module.js';
import { SignInPages } from './staff/sign-in-pages.js';
import { WebhookPages } from './webhooks/webhook-pages.js';

@Module({
  imports: [ShellModule, ...subjects],
  providers: [
    // What only the admin pages need.
  ],
  controllers: [
    // Each is an `@AdminController`.
    DashboardPages,
    SignInPages,
    AuditPages,
    WebhookPages,
    AlertPages,
  ],
})
export class AdminModule {}

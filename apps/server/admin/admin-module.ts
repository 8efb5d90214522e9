import { Module } from '@nestjs/common';
import { subjects } from '../subjects.js';
import { DashboardPages } from './dashboard/dashboard-pages.js';
import { ShellModule } from './shell/shell-module.js';
import { SignInPages } from './staff/sign-in-pages.js';

@Module({
  imports: [ShellModule, ...subjects],
  providers: [
    // What only the admin pages need.
  ],
  controllers: [
    // Each is an `@AdminController`.
    DashboardPages,
    SignInPages,
  ],
})
export class AdminModule {}

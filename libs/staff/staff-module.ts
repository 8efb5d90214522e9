import { Module } from '@nestjs/common';
import { PasswordsModule } from '#libs/passwords';
import { SignIn } from './sign-in.js';
import { StaffSessions } from './staff-sessions.js';

const services = [SignIn, StaffSessions];

@Module({ imports: [PasswordsModule], providers: services, exports: services })
export class StaffModule {}

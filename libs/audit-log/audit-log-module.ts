import { Module } from '@nestjs/common';
import { SitesModule } from '#libs/sites';
import { AuditLog } from './audit-log.js';
import { SealChecks } from './seal-checks.js';

@Module({ imports: [SitesModule], providers: [AuditLog, SealChecks], exports: [AuditLog, SealChecks] })
export class AuditLogModule {}

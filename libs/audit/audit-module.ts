import { Global, Module } from '@nestjs/common';
import { AuditEraser } from './audit-eraser.js';
import { AuditStream } from './audit-stream.js';
import { Audit } from './audit.js';
import { Chain } from './chain.js';
import { Sealer } from './sealer.js';
import { Verifier } from './verifier.js';

@Global()
@Module({
  providers: [Audit, AuditEraser, AuditStream, Chain, Sealer, Verifier],
  exports: [Audit, AuditEraser, AuditStream, Verifier],
})
export class AuditModule {}

import { applyDecorators, Controller, UseGuards, UseInterceptors } from '@nestjs/common';
import { ContractInterceptor } from './contract-interceptor.js';
import { KeyGuard } from './key-guard.js';

export { Acting } from '../../http/needs.js';
export { Begun } from './contract-interceptor.js';
export { IdempotencyKey } from './kept-replies.js';
export { wantsCsv } from './listing.js';
export { Operation } from './operation.js';

/** A controller of the REST API, whose methods are each an `@Operation`. */
export function Api(): ClassDecorator {
  return applyDecorators(Controller('api/v1'), UseGuards(KeyGuard), UseInterceptors(ContractInterceptor));
}

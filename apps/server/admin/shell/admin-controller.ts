import { applyDecorators, Controller, UseGuards, UseInterceptors } from '@nestjs/common';
import { PageInterceptor } from './page-interceptor.js';
import { StaffGuard } from './staff-guard.js';

/** A controller of pages under /admin. Each handler declares what it `@Needs`, and returns a `Reply`. */
export function AdminController(path = ''): ClassDecorator {
  return applyDecorators(Controller(`admin/${path}`), UseGuards(StaffGuard), UseInterceptors(PageInterceptor));
}

import { Get } from '@nestjs/common';
import { AdminController, Needs, page, type Reply } from '../shell/index.js';

@AdminController()
export class DashboardPages {
  @Get()
  @Needs('account.use')
  today(): Reply {
    return page('admin/dashboard/today', { title: 'Today' });
  }
}

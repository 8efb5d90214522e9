import { Controller, Get } from '@nestjs/common';
import { Database, sql } from '#libs/database';

@Controller()
export class HealthController {
  constructor(private readonly db: Database) {}

  @Get('healthz')
  alive(): { status: string } {
    return { status: 'alive' };
  }

  @Get('readyz')
  async ready(): Promise<{ status: string }> {
    await this.db.read.one(sql`select 1 from data_keys`);
    return { status: 'ready' };
  }
}

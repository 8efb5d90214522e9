import { Controller, Get } from '@nestjs/common';
import { Database, sql } from '#libs/database';
import { SECOND } from '#libs/runtime';
import { Needs } from '../http/needs.js';

@Controller()
export class HealthController {
  private last?: { at: number; write: Promise<unknown> };

  constructor(private readonly db: Database) {}

  @Get('healthz')
  @Needs('public')
  alive(): { status: string } {
    return { status: 'alive' };
  }

  /** A full disk still reads, so this writes: at most once a second, since anyone may ask. */
  @Get('readyz')
  @Needs('public')
  async ready(): Promise<{ status: string }> {
    if (!this.last || performance.now() - this.last.at > SECOND) {
      const count = sql`insert into revisions values ('ready', 1) on conflict (topic) do update set revision = revisions.revision + 1`;
      this.last = { at: performance.now(), write: this.db.write((tx) => tx.run(count)) };
    }
    await this.last.write;
    return { status: 'ready' };
  }
}

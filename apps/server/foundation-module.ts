import { Module, type DynamicModule } from '@nestjs/common';
import { AuditModule } from '#libs/audit';
import { Caches, Database, openDatabase } from '#libs/database';
import { JobsModule } from '#libs/jobs';
import { PreferencesModule } from '#libs/preferences';
import { Clock, Log, Settings } from '#libs/runtime';
import { Keyring, openKeyring } from '#libs/secrets';
import { ThrottleModule } from '#libs/throttle';
import { Views } from '#libs/views';

/** What a process is given from outside. */
export interface Surroundings {
  settings: Settings;
  log: Log;
  clock: Clock;
}

export interface Foundation extends Surroundings {
  db: Database;
  keyring: Keyring;
}

export async function openFoundation(surroundings: Surroundings): Promise<Foundation> {
  const { settings, log, clock } = surroundings;
  const db = await openDatabase(settings, log);
  try {
    return { ...surroundings, db, keyring: await openKeyring(db, settings, clock) };
  } catch (error) {
    await db.close();
    throw error;
  }
}

/** What every module may inject without importing it. */
@Module({ imports: [AuditModule, JobsModule, PreferencesModule, ThrottleModule] })
export class FoundationModule {
  static on({ settings, log, clock, db, keyring }: Foundation): DynamicModule {
    const providers = [
      { provide: Settings, useValue: settings },
      { provide: Log, useValue: log },
      { provide: Clock, useValue: clock },
      { provide: Database, useValue: db },
      { provide: Keyring, useValue: keyring },
      Caches,
      Views,
    ];
    return { module: FoundationModule, global: true, providers, exports: providers };
  }
}

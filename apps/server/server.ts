import 'reflect-metadata';
import type { AddressInfo, Server as NetServer } from 'node:net';
import { Module, type INestApplication } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Jobs } from '#libs/jobs';
import { KeyHolder } from '#libs/key-rotation';
import { CannotStart, type Settings } from '#libs/runtime';
import { AdminModule } from './admin/admin-module.js';
import { ApiModule } from './api/api-module.js';
import { FoundationModule, openFoundation, type Surroundings } from './foundation-module.js';
import { createAdapter, drain } from './http/adapter.js';
import { HttpModule } from './http/http-module.js';
import { OperationsModule } from './operations/operations-module.js';
import { PicturesModule } from './pictures/pictures-module.js';
import { PortalModule } from './portal/portal-module.js';

@Module({ imports: [HttpModule, PortalModule, PicturesModule, AdminModule, ApiModule, OperationsModule] })
class ServerModule {}

export interface Server {
  app: INestApplication;
  port: number;
  /** Finishes the requests, logins and jobs under way, then closes everything. */
  stop(): Promise<void>;
}

export async function startServer(surroundings: Surroundings, { runJobs = true } = {}): Promise<Server> {
  const { settings, log } = surroundings;
  const adapter = await createAdapter(settings, log);
  const foundation = await openFoundation(surroundings);
  const app = await NestFactory.create({ module: ServerModule, imports: [FoundationModule.on(foundation)] }, adapter, {
    logger: false,
    bodyParser: false,
    abortOnError: false,
  });
  const stop = async (): Promise<void> => {
    await Promise.all([drain(adapter.getInstance()), app.get(Jobs).stop()]);
    await app.close();
    await foundation.db.close();
  };

  try {
    await app.init();
    await app.get(KeyHolder).start();
    const port = await listen(app, settings);
    if (runJobs) await app.get(Jobs).start();
    return { app, port, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function listen(app: INestApplication, settings: Settings): Promise<number> {
  const { host, port } = settings.values;
  try {
    await app.listen(port, host);
  } catch (error) {
    throw new CannotStart(`Cannot listen on FOYER_HOST ${host}, FOYER_PORT ${port}: ${(error as Error).message}`);
  }
  const address = (app.getHttpServer() as NetServer).address() as AddressInfo;
  settings.listeningOn(address.port);
  return address.port;
}

import 'reflect-metadata';
import { Module, type INestApplicationContext } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FoundationModule, openFoundation, type Surroundings } from './foundation-module.js';
import { subjects } from './subjects.js';

@Module({ imports: subjects })
class ServicesModule {}

/** Runs work against Foyer's services, with no HTTP server and no jobs. */
export async function withServices<T>(
  surroundings: Surroundings,
  work: (services: INestApplicationContext) => Promise<T>,
): Promise<T> {
  const foundation = await openFoundation(surroundings);
  try {
    const services = await NestFactory.createApplicationContext(
      { module: ServicesModule, imports: [FoundationModule.on(foundation)] },
      { logger: false, abortOnError: false },
    );
    return await work(services).finally(() => services.close());
  } finally {
    await foundation.db.close();
  }
}

import { readFileSync, unwatchFile, watchFile } from 'node:fs';
import type { Server } from 'node:https';
import { createSecureContext } from 'node:tls';
import type { FastifyInstance } from 'fastify';
import { CannotStart, type Log, type Settings } from '#libs/runtime';

/** Nothing when a proxy in front does the TLS. */
export function readCertificate({ values: { tlsCert, tlsKey } }: Settings): { cert: Buffer; key: Buffer } | undefined {
  if (!tlsCert || !tlsKey) return undefined;
  try {
    const pair = { cert: readFileSync(tlsCert), key: readFileSync(tlsKey) };
    createSecureContext(pair);
    return pair;
  } catch (error) {
    throw new CannotStart(
      `FOYER_TLS_CERT and FOYER_TLS_KEY must name a PEM certificate and its key: ${(error as Error).message}`,
    );
  }
}

/** A renewed certificate needs no restart. While only one of the two files is new, the old pair stays in use. */
export function followCertificate(fastify: FastifyInstance, settings: Settings, log: Log): void {
  const reload = (): void => {
    try {
      (fastify.server as Server).setSecureContext({ ...readCertificate(settings) });
      log.info('certificate renewed');
    } catch (error) {
      log.warn('keeping the old certificate', { error });
    }
  };
  for (const file of [settings.values.tlsCert, settings.values.tlsKey]) {
    if (!file) continue;
    watchFile(file, { persistent: false, interval: 2000 }, reload);
    fastify.server.once('close', () => unwatchFile(file, reload));
  }
}

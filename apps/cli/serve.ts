import { Command } from 'commander';
import { Clock, Log, Settings, version } from '#libs/runtime';
import { StaffLinks } from '#libs/staff';
import { startServer } from '../server/server.js';
import { offerSetupLink } from './setup-link.js';
import { lowerThreadPoolPriority } from './thread-priority.js';

/** Resolves at the first SIGINT or SIGTERM. A second one ends the process at once. */
export function stopSignal(): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}

export function serveCommand(): Command {
  return new Command('serve').description('run the server').action(async () => {
    const settings = Settings.from(process.env);
    const log = Log.to('stdout', settings.values.logLevel);
    const stopped = stopSignal();
    // Where it cannot be done, Foyer serves all the same.
    if (process.platform === 'linux') await lowerThreadPoolPriority().catch(() => undefined);
    const server = await startServer({ settings, log, clock: new Clock() });
    log.info('listening', { url: settings.publicUrl, port: server.port, version });
    await offerSetupLink(server.app.get(StaffLinks), log, stopped);
    await stopped;
    log.info('stopping');
    await server.stop();
  });
}

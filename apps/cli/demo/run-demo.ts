import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Jobs } from '#libs/jobs';
import { Log, Settings } from '#libs/runtime';
import { startServer } from '../../server/server.js';
import { startStripe } from '../../simulator/stripe/index.js';
import { stopSignal } from '../serve.js';
import { startInbox } from './inbox.js';
import { openSampleChain } from './sample-chain.js';
import { liveAMonth, RewoundClock } from './sample-history.js';
import { whatToTry } from './what-to-try.js';

/** Its passwords are printed and its stand-ins have none, so it stays on loopback and ignores every setting but the port. */
export async function runDemo(): Promise<void> {
  const stopped = stopSignal();
  const clock = new RewoundClock();
  const dataDir = mkdtempSync(join(tmpdir(), 'foyer-demo-'));
  const closers: (() => unknown)[] = [() => rmSync(dataDir, { recursive: true })];
  try {
    const [inbox, stripe] = await Promise.all([startInbox(), startStripe({ now: () => clock.now() })]);
    closers.push(
      () => inbox.close(),
      () => stripe.close(),
    );
    const settings = Settings.from({
      FOYER_HOST: '127.0.0.1',
      FOYER_PORT: process.env.FOYER_PORT,
      FOYER_DATA_DIR: dataDir,
      FOYER_SMTP_URL: inbox.smtpUrl,
      FOYER_MAIL_FROM: 'Sample Hotels <wifi@example.com>',
      FOYER_STRIPE_API_URL: stripe.url,
    });
    const server = await startServer({ settings, clock, log: Log.to('stderr', 'warn') }, { runJobs: false });
    closers.push(() => server.stop());

    console.log('Making two sample hotels, and a month of sample history…');
    const chain = await openSampleChain(server.app, stripe);
    closers.unshift(
      ...chain.hotels.map(
        ({ gateway }) =>
          () =>
            gateway.close(),
      ),
    );
    await liveAMonth(server.app, chain, clock);
    await server.app.get(Jobs).start();
    console.log(whatToTry(chain, inbox.url));
    await stopped;
  } finally {
    for (const close of closers.reverse()) await close();
  }
}

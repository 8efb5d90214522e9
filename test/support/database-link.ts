import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

function message(type: string, body: string) {
  const bytes = Buffer.from(`${type}....${body}`);
  bytes.writeUInt32BE(bytes.length - 1, 1);
  return bytes;
}

/** In PostgreSQL's protocol: signed in, ready for a query, and ended by a shutdown. */
const DISMISSAL = Buffer.concat([
  message('R', '\0\0\0\0'),
  message('Z', 'I'),
  message('E', 'SFATAL\0C57P01\0Mterminating connection due to administrator command\0\0'),
]);

/** A path to PostgreSQL that a test can break. It closes when the test ends. */
export async function startDatabaseLink(databaseUrl: string) {
  const url = new URL(databaseUrl);
  const databasePort = Number(url.port);
  const sockets = new Set<Socket>();
  const keep = (socket: Socket) => sockets.add(socket.on('error', () => undefined));
  const hangUp = () => sockets.forEach((socket) => socket.destroy());
  let state: 'whole' | 'cut' | 'dismissing' = 'whole';
  let lastWords: string | undefined;
  const dismiss = () => {
    state = 'dismissing';
    hangUp();
  };

  const relay = createServer((near) => {
    keep(near);
    if (state === 'dismissing') near.once('data', () => near.end(DISMISSAL));
    if (state !== 'whole') return;
    const far = connect(databasePort, '127.0.0.1');
    keep(far);
    near.on('data', (bytes) => lastWords && bytes.includes(lastWords) && dismiss());
    near.pipe(far).pipe(near);
  }).listen(0, '127.0.0.1');
  await once(relay, 'listening');
  onTestFinished(() => {
    relay.close();
    hangUp();
  });

  url.port = String((relay.address() as AddressInfo).port);
  return {
    url: url.href,
    /** Whatever is sent vanishes, and no connection is closed. */
    cut() {
      state = 'cut';
      for (const socket of sockets) socket.unpipe();
    },
    /** Each new connection is accepted and ended in one packet, as can happen while PostgreSQL shuts down. */
    dismiss,
    /** The same, from the first statement that holds these words. */
    dismissAt(words: string) {
      lastWords = words;
    },
    /** Only new connections work, as after a failover. */
    mend() {
      [state, lastWords] = ['whole', undefined];
    },
  };
}

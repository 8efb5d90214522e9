import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo, Server } from 'node:net';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { Views } from '#libs/views';

const KEPT = 50;

export interface Inbox {
  smtpUrl: string;
  /** The page that shows what has arrived. */
  url: string;
  close(): Promise<void>;
}

async function listen(server: Server): Promise<string> {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** An SMTP server that delivers nothing, and shows it all on a page. */
export async function startInbox(): Promise<Inbox> {
  const messages: { to: string; subject?: string; html?: string | false }[] = [];
  const smtp = new SMTPServer({
    disabledCommands: ['STARTTLS', 'AUTH'],
    disableReverseLookup: true,
    closeTimeout: 100,
    onData(stream, { envelope }, done) {
      simpleParser(stream).then(({ subject, html }) => {
        messages.unshift({ to: envelope.rcptTo.map(({ address }) => address).join(', '), subject, html });
        messages.splice(KEPT);
        done();
      }, done);
    },
  });
  const views = new Views();
  const web = createServer((_, response) => {
    response
      .writeHead(200, { 'content-type': 'text/html; charset=utf-8' })
      .end(views.render('demo/inbox', { messages }));
  });
  return {
    smtpUrl: `smtp://${await listen(smtp.server)}`,
    url: `http://${await listen(web)}`,
    async close() {
      web.close().closeAllConnections();
      await new Promise<void>((resolve) => smtp.close(resolve));
    },
  };
}

import { simpleParser, type ParsedMail } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { afterAll } from 'vitest';
import { freePort } from './free-port.js';

export interface Received {
  /** The envelope's recipients. */
  to: string[];
  subject: string;
  text: string;
  html: string;
  /** The first address in the text. */
  link: string;
  parsed: ParsedMail;
}

/** A real SMTP server on loopback, which asks for a password and keeps what it is sent. */
export class Inbox {
  readonly messages: Received[] = [];
  /** While set, every recipient gets this reply, such as `451 4.3.0 Try later`. */
  refusal?: string;
  private port = 0;
  private server?: SMTPServer;

  /** Gives the settings that point Foyer here. After `stop`, it listens on the same port again. */
  readonly start = async () => {
    const server = (this.server = new SMTPServer({
      disabledCommands: ['STARTTLS'],
      allowInsecureAuth: true,
      disableReverseLookup: true,
      closeTimeout: 100,
      onAuth: ({ password }, _, done) =>
        password === 'p@ss' ? done(null, { user: 'foyer' }) : done(new Error('Wrong password')),
      onRcptTo: ({ address }, _, done) => {
        const [, code, words] = /^(\d+) (.*)/.exec(this.refusal ?? '') ?? [];
        done(code ? Object.assign(new Error(`${words} <${address}>`), { responseCode: Number(code) }) : undefined);
      },
      onData: (stream, { envelope }, done) => {
        const to = envelope.rcptTo.map(({ address }) => address);
        simpleParser(stream).then((parsed) => {
          const { subject = '', text = '', html } = parsed;
          this.messages.push({ to, subject, text, html: html || '', link: /https?:\S+/.exec(text)?.[0] ?? '', parsed });
          done();
        }, done);
      },
    }));
    this.port ||= await freePort();
    await new Promise<void>((resolve) => server.listen(this.port, '127.0.0.1', resolve));
    return {
      FOYER_SMTP_URL: `smtp://foyer:p%40ss@127.0.0.1:${this.port}`,
      FOYER_MAIL_FROM: 'Sample Hotels <wifi@example.com>',
    };
  };

  async stop() {
    await new Promise<void>((resolve) => (this.server ? this.server.close(resolve) : resolve()));
    this.server = undefined;
  }

  to(address: string) {
    return this.messages.filter(({ to }) => to.includes(address));
  }

  last(address: string) {
    const message = this.to(address).at(-1);
    if (!message) throw new Error(`No mail has come for ${address}.`);
    return message;
  }
}

/** For `useFoyer(inbox.start)`. Mail arrives when the test calls `settle`. */
export function useInbox() {
  const inbox = new Inbox();
  afterAll(() => inbox.stop());
  return inbox;
}

import { Injectable } from '@nestjs/common';
import type { SendMailOptions } from 'nodemailer';
import { SECOND, Settings } from '#libs/runtime';

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[::1\])$/;

/** The server says that the mailbox does not exist. Any other refusal may be the operator's to mend, and so is retried. */
function isNoSuchMailbox(error: unknown): boolean {
  const { command, response = '' } = error as { command?: string; response?: string };
  return command === 'RCPT TO' && /^5\d\d[ -]5\.1\.[1-3]\b/.test(response);
}

/** The operator's SMTP server. */
@Injectable()
export class MailServer {
  constructor(private readonly settings: Settings) {}

  async hand(message: SendMailOptions): Promise<'taken' | 'no-such-mailbox'> {
    const { createTransport } = await import('nodemailer');
    try {
      await createTransport(this.url()).sendMail({ ...message, disableFileAccess: true, disableUrlAccess: true });
      return 'taken';
    } catch (error) {
      if (isNoSuchMailbox(error)) return 'no-such-mailbox';
      // A server's words often quote the recipient, and they go on to the log.
      throw new Error(String(error).replace(/[^\s<>]+@[^\s<>]+/g, '(address)'), { cause: error });
    }
  }

  /** Nodemailer reads its options from the query, where the operator's own come first. */
  private url(): string {
    const { smtpUrl } = this.settings.values;
    if (!smtpUrl) throw new Error('FOYER_SMTP_URL is not set.');
    const url = new URL(smtpUrl);
    const defaults = {
      connectionTimeout: 10 * SECOND,
      greetingTimeout: 10 * SECOND,
      socketTimeout: 20 * SECOND,
      requireTLS: url.username !== '' && !LOOPBACK.test(url.hostname),
    };
    for (const [name, value] of Object.entries(defaults)) {
      if (!url.searchParams.has(name)) url.searchParams.set(name, String(value));
    }
    return url.href;
  }
}

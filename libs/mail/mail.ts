import { Injectable } from '@nestjs/common';
import { Audit } from '#libs/audit';
import { Actor } from '#libs/authority';
import { Database, type Transaction } from '#libs/database';
import { Jobs, type JobQueue } from '#libs/jobs';
import { Language } from '#libs/languages';
import { Conflict } from '#libs/problems';
import { Clock, DAY, MINUTE, newId, Settings } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { MailServer } from './mail-server.js';
import { OutgoingMail, type Message } from './outgoing-mail.js';
import { Stationery } from './stationery.js';

/** For staff, wherever a feature is hidden for want of mail. */
export const MAIL_UNAVAILABLE = 'Foyer cannot send mail, because FOYER_SMTP_URL is not set.';

const TRIED_FOR_MS = 30 * DAY;

export type Sending = Omit<Message, 'siteId' | 'language'> & { site?: { id: string }; language: Language | string };

/** Mail leaves from the job queue, so a slow or absent mail server holds nobody up and loses nothing. */
@Injectable()
export class Mail {
  readonly isAvailable: boolean;
  private readonly deliveries: JobQueue<{ id: string }>;

  constructor(
    private readonly db: Database,
    private readonly stationery: Stationery,
    private readonly server: MailServer,
    private readonly keyring: Keyring,
    private readonly audit: Audit,
    private readonly clock: Clock,
    settings: Settings,
    jobs: Jobs,
  ) {
    this.isAvailable = settings.values.smtpUrl !== undefined;
    this.deliveries = jobs.define('mail.deliver', ({ id }) => this.deliver(id), { maxRetryMs: 10 * MINUTE });
  }

  /** Commits the message with the change that calls for it. Ask `isAvailable` first: without a server this throws. */
  async send(tx: Transaction, { site, language, ...sending }: Sending): Promise<void> {
    if (!this.isAvailable) throw new Conflict(MAIL_UNAVAILABLE);
    const message: Message = {
      ...sending,
      siteId: site?.id,
      language: language instanceof Language ? language.code : language,
    };
    const id = newId();
    await tx.insert(OutgoingMail, {
      id,
      recipientDigest: this.digest(message.to),
      sealedMessage: this.keyring.seal('mail', JSON.stringify(message)),
      createdAt: this.clock.now(),
    });
    await this.deliveries.enqueue(tx, { id });
  }

  /** Drops whatever still waits for an address, and says how many messages that was. */
  forget(tx: Transaction, address: string): Promise<number> {
    return tx.delete(OutgoingMail, { recipientDigest: this.digest(address) });
  }

  private async deliver(id: string): Promise<void> {
    const mail = await this.db.read.findOneBy(OutgoingMail, { id });
    if (!mail) return;
    const message = JSON.parse(this.keyring.unseal('mail', mail.sealedMessage)) as Message;
    const isStale = this.clock.now() >= (message.expiresAt ?? mail.createdAt + TRIED_FOR_MS);
    const result = isStale ? 'expired' : await this.server.hand(await this.stationery.compose(mail, message));

    await this.db.write(async (tx) => {
      const stillWanted = await tx.delete(OutgoingMail, { id });
      if (result === 'taken' || !stillWanted) return;
      await this.audit.record(tx, Actor.system('mail'), {
        action: 'mail.undelivered',
        outcome: 'failure',
        siteId: message.siteId,
        reason: result,
        personal: { email: message.to },
      });
    });
  }

  private digest(address: string): string {
    return this.keyring.digest('mail-recipient', address.trim().toLowerCase());
  }
}

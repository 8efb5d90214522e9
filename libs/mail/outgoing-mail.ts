import { Key, Table, Text, Whole } from '#libs/database';
import type { Instant } from '#libs/runtime';
import type { Letter } from './letter.js';

export interface Message {
  to: string;
  /** The HTML template under views/mail, `letter` unless given. The text part always comes from the letter's fields. */
  template?: string;
  data: Letter;
  siteId?: string;
  language: string;
  /** A message that is useless after some time, as one with a short-lived code is, is not sent after it. */
  expiresAt?: Instant;
}

/** A message that the mail server has not yet taken. */
@Table('outgoing_mail')
export class OutgoingMail {
  @Key() id!: string;
  /** Lets a guest's waiting mail be erased. */
  @Text() recipientDigest!: string;
  @Text() sealedMessage!: string;
  @Whole() createdAt!: Instant;
}

import { choice, listItem, required, whole } from './arguments.js';
import { NotAnInnGate, OutcomeUnknown } from './errors.js';
import {
  type Bill,
  type BillingRecord,
  type ProtectedPeriod,
  readBill,
  readBillingLog,
  readProtectedPeriod,
} from './pms-bills.js';
import { type PmsGuest, type PmsRoom, readGuests, readRooms } from './pms-guests.js';
import {
  billingLogArguments,
  type BillingLogQuery,
  type BillMode,
  type GuestKey,
  guestKeyArguments,
  type GuestQuery,
  guestQueryArguments,
  type Payer,
  payerArguments,
  type PmsType,
  type Posting,
  postingArguments,
} from './pms-params.js';
import { ResultCode } from './result-codes.js';
import type { CallOptions, Sender } from './sender.js';

export interface PostingResult {
  /** False if protection suppressed the charge. */
  posted: boolean;
  protection: ProtectedPeriod | undefined;
}

export interface PmsMessage {
  id: string;
  text: string;
}

/** The hotel's property management system, as far as the gateway relays it. */
export class Pms {
  constructor(private readonly sender: Sender) {}

  /** `pms_guest_status`. Given a room and a name the gateway ignores the room, so other rooms are dropped here. */
  async guestStatus(query: GuestQuery, options?: CallOptions): Promise<PmsGuest[]> {
    const guests = readGuests(await this.sender.send('pms_guest_status', guestQueryArguments(query), options));
    if (!query.roomNo || !(query.guestName || query.guestNo)) return guests;
    const room = query.roomNo.trim().toUpperCase();
    return guests.filter(({ roomNo }) => roomNo?.toUpperCase() === room);
  }

  /** `pms_guest_status` by number, in whichever room the guest now is. Galaxy needs `roomNo`, the last one known. */
  async findGuest(query: Pick<GuestQuery, 'roomNo' | 'type'> & { guestNo: string }): Promise<PmsGuest[]> {
    return readGuests(await this.sender.send('pms_guest_status', guestQueryArguments(query)));
  }

  /** `pms_room_status` */
  async roomStatus({ type, roomNo }: { type: Exclude<PmsType, 'galaxy'>; roomNo: string }): Promise<PmsRoom[]> {
    const reply = await this.sender.send('pms_room_status', {
      type: choice('type', required('type', type), ['fcs', 'mf', 'hobic', 'prologic']),
      room_no: listItem('roomNo', required('roomNo', roomNo)),
    });
    return readRooms(reply);
  }

  /** `pms_post`: charges a room, every time. It gives no transaction id: after `OutcomeUnknown`, read `billingLog`. */
  async post(posting: Posting, options?: CallOptions): Promise<PostingResult> {
    const clock = await this.sender.clockFor(posting.time);
    const reply = await this.sender.send('pms_post', postingArguments(posting, clock), options);
    const posted = reply.flag('post');
    if (posted === undefined) throw new OutcomeUnknown('pms_post', new NotAnInnGate('malformed'));
    return { posted, protection: readProtectedPeriod(reply, clock) };
  }

  /**
   * `pms_post_check`: `undefined` if no protected posting is running for this payer. A gateway may say so with the code
   * that it also gives for a failure, so never settle an unknown posting by this: read `billingLog`.
   */
  async postCheck(payer: Payer & { billMode: BillMode }): Promise<ProtectedPeriod | undefined> {
    const args = payerArguments(payer, required('billMode', payer.billMode));
    const accept = (code: number): boolean => code === ResultCode.BadValue || code === ResultCode.ModuleFailed;
    const reply = await this.sender.send('pms_post_check', args, { accept });
    return readProtectedPeriod(reply, this.sender.clock);
  }

  /** `pms_billing_log` */
  async billingLog(query: BillingLogQuery = {}, options?: CallOptions): Promise<BillingRecord[]> {
    const clock = await this.sender.clockFor(query.start, query.end);
    return readBillingLog(await this.sender.send('pms_billing_log', billingLogArguments(query, clock), options), clock);
  }

  /** `pms_bill_retrieve` */
  async bill(guest: GuestKey, options?: CallOptions): Promise<Bill> {
    return readBill(await this.sender.send('pms_bill_retrieve', guestKeyArguments(guest), options));
  }

  /** `pms_bill_checkout`: only after `bill`, and with the balance that it gave. */
  async checkOut(guest: GuestKey & { balanceMinorUnits: number }, options?: CallOptions): Promise<void> {
    const balance = required('balanceMinorUnits', guest.balanceMinorUnits);
    const args = { ...guestKeyArguments(guest), balance: whole('balanceMinorUnits', balance, Number.MIN_SAFE_INTEGER) };
    await this.sender.send('pms_bill_checkout', args, options);
  }

  /** `pms_message_get` */
  async messages(guest: GuestKey & { messageId?: string }): Promise<PmsMessage[]> {
    const args = { ...guestKeyArguments(guest), message_id: listItem('messageId', guest.messageId) };
    const reply = await this.sender.send('pms_message_get', args);
    return reply.rows('message').map(([id = '', ...text]) => ({ id, text: text.join('|') }));
  }

  /** `pms_message_refresh`: has the gateway fetch a guest's messages from the PMS. */
  async refreshMessages(guest: GuestKey): Promise<void> {
    await this.sender.send('pms_message_refresh', guestKeyArguments(guest));
  }

  /** `pms_message_delete` */
  async deleteMessage(guest: GuestKey & { messageId: string }): Promise<void> {
    const messageId = listItem('messageId', required('messageId', guest.messageId));
    await this.sender.send('pms_message_delete', { ...guestKeyArguments(guest), message_id: messageId });
  }
}

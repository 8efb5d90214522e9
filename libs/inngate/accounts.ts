import {
  type AccountChange,
  accountChangeArguments,
  accountFilterArguments,
  type AccountFilters,
  checkedCode,
  checkedUserId,
  type NewAccount,
  newAccountArguments,
} from './account-params.js';
import { type AccountSlot, type ListedAccount, readListedAccounts, readSlots } from './account-records.js';
import { exactlyOne, macAddress, required } from './arguments.js';
import { isRefusal } from './errors.js';
import type { Reply } from './reply.js';
import { ResultCode } from './result-codes.js';
import type { CallOptions, Sender } from './sender.js';
import { readText } from './values.js';

export interface CreatedAccount {
  userId: string | undefined;
  password: string | undefined;
  code: string | undefined;
}

/** As many of the longest user ids as fit in one URL, however they are escaped. */
const DELETES_PER_CALL = 25;

/** Arguments are checked before they are sent, so "a bad value" from a look-up means that nothing matched. */
const noMatch = (code: number): boolean => code === ResultCode.BadValue;
const someWereMade = (_: number, reply: Reply): boolean => reply.list('resultcode').includes('0');

export class Accounts {
  constructor(private readonly sender: Sender) {}

  /** `account_add`. If the gateway makes only some of a batch, those are returned: compare with `count`. */
  async add(account: NewAccount, options?: CallOptions): Promise<CreatedAccount[]> {
    const clock = await this.sender.clockFor(account.validFrom, account.validUntil);
    const args = newAccountArguments(account, clock);
    const reply = await this.sender.send('account_add', args, { accept: someWereMade, ...options });

    const [userIds, passwords, codes] = [reply.list('userids'), reply.list('passwords'), reply.list('codes')];
    const verdicts = reply.list('resultcode');
    const made = (userIds.length >= codes.length ? userIds : codes).map((_, index) => ({
      userId: readText(userIds[index]),
      password: readText(passwords[index]),
      code: readText(codes[index]),
    }));
    return verdicts.length === made.length ? made.filter((_, index) => verdicts[index] === '0') : made;
  }

  /** `account_get`: one entry for each sharing slot, and none if there is no such account. */
  async get({ userId, code, mac }: { userId?: string; code?: string; mac?: string }): Promise<AccountSlot[]> {
    exactlyOne({ userId, code, mac });
    const args = { userid: checkedUserId(userId), code: checkedCode(code), client_mac: macAddress(mac) };
    const reply = await this.sender.send('account_get', args, { accept: noMatch });
    return reply.number('resultcode') === ResultCode.Ok ? readSlots(reply, this.sender.clock) : [];
  }

  /** `account_get_all`. It has no paging, so give a large pile a longer deadline. */
  async list(filters: AccountFilters = {}, options?: CallOptions): Promise<ListedAccount[]> {
    const clock = await this.sender.clockFor(...(Object.values(filters) as unknown[]));
    const args = accountFilterArguments(filters, clock);
    return readListedAccounts(await this.sender.send('account_get_all', args, { ...options, accept: noMatch }), clock);
  }

  /** `account_update`. It returns a password only if the gateway made one. */
  async update(change: AccountChange): Promise<{ password: string | undefined }> {
    const clock = await this.sender.clockFor(change.validFrom, change.validUntil);
    const reply = await this.sender.send('account_update', accountChangeArguments(change, clock));
    return { password: reply.text('password') };
  }

  /** `account_delete`: how many were deleted. Accounts that are already gone are no error. */
  async delete({ userIds, codes }: { userIds?: readonly string[]; codes?: readonly string[] }): Promise<number> {
    exactlyOne({ userIds, codes });
    const by = userIds ? 'userId' : 'code';
    const check = userIds ? checkedUserId : checkedCode;
    const names = [...new Set(userIds ?? codes)];
    for (const name of names) check(required(by, name));

    let deleted = 0;
    for (let from = 0; from < names.length; from += DELETES_PER_CALL) {
      deleted += await this.deleteBatch(by, names.slice(from, from + DELETES_PER_CALL));
    }
    return deleted;
  }

  private async deleteBatch(by: 'userId' | 'code', names: string[]): Promise<number> {
    try {
      const reply = await this.sender.send('account_delete', { [by.toLowerCase()]: names.join('|') });
      return reply.number('deleted') ?? reply.list('deleted').length;
    } catch (error) {
      // The one code stands for "nothing matched" and for a failure of the gateway's database. Only a look tells which.
      if (!isRefusal(error, ResultCode.ModuleFailed)) throw error;
      for (const name of names) if ((await this.get({ [by]: name })).length > 0) throw error;
      return 0;
    }
  }
}

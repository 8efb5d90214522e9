import { bytesLeft, endOf, EXPIRED, isLive, placesTaken, type Pass, type Slot } from '#libs/access';
import { ENGLISH, Language } from '#libs/languages';
import { memberStatus, type Member } from '#libs/members';
import type { Instant } from '#libs/runtime';
import type { Stay } from '#libs/stays';
import { redeemByOf, voucherRefusal, type VoucherRecord } from '#libs/vouchers';
import { bad, good, warn, type Cause, type Remedy } from './answer.js';

/** A conference's word has hundreds of devices, and wants a higher limit rather than one of them freed. */
const DEVICES_OFFERED = 10;
const sell: Remedy = { action: 'sell' };

/** Spans of time need no time zone, and a guest's pass may have been used in several. */
export const span = (ms: number): string => Language.of(ENGLISH).duration(Math.abs(ms));

export function voucherStanding(voucher: VoucherRecord, now: Instant): Cause | undefined {
  const { id, batch } = voucher;
  const code = voucherRefusal(voucher, now)?.reason;
  switch (code) {
    case undefined:
      return undefined;
    case 'voucher-revoked':
      return bad(
        code,
        `It was revoked: “${voucher.revokeReason ?? batch.revokeReason}”. The guest needs a new one.`,
        sell,
      );
    case 'voucher-spent':
      return bad(code, 'It topped up another voucher, so the guest must sign in with the first code.');
    case 'voucher-not-sold':
      return bad(code, 'It is stock that works only once sold. Sell it by its code at the desk.', sell);
    case 'voucher-too-early':
      return bad(code, `It is not valid for another ${span((batch.validFrom ?? now) - now)}.`, sell);
    case 'voucher-too-late': {
      const words = `The last moment to use it passed ${span(now - (redeemByOf(voucher) ?? now))} ago.`;
      return bad(code, words, { action: 'edit-voucher', id }, sell);
    }
    default:
      return bad(code, 'Its batch is still being made.');
  }
}

export function memberStanding(member: Member, now: Instant): Cause | undefined {
  const edit: Remedy = { action: 'edit-member', id: member.id };
  const status = memberStatus(member, now);
  if (status === 'active') return undefined;
  if (status !== 'expired') return bad('member-disabled', `This member is ${status}. A manager can undo that.`, edit);
  const words = `The membership ended ${span(now - (member.endsAt ?? now))} ago. A manager can set a later end.`;
  return bad('member-expired', words, edit);
}

export function stayStanding({ endedAt, plan }: Stay, now: Instant): Cause | undefined {
  if (endedAt !== null) {
    const words = `This stay ended ${span(now - endedAt)} ago. A guest who is in the room now must be checked in at the PMS, and sign in again.`;
    return bad('checked-out', words, sell);
  }
  return plan
    ? undefined
    : warn('no-plan', 'The guest signed in but chose no plan. Ask them to sign in and choose one.');
}

/** `own` are those of the slots that are at the actor's sites. */
export function passStanding(pass: Pass, slots: Slot[], own: Slot[], now: Instant): Cause {
  const { id, plan, endReason } = pass;
  if (!isLive(pass, now)) {
    const ago = `${span(now - Math.min(pass.endedAt ?? now, endOf(pass, now)))} ago`;
    if (pass.method === 'member' || pass.method === 'radius')
      return good('renewable', `The last pass ended ${ago}. Signing in starts a new one.`);
    if ((endReason ?? EXPIRED) !== EXPIRED)
      return bad('pass-ended', `The access was ended ${ago} (${endReason}).`, sell);
    return bad('pass-expired', `The time ran out ${ago}.`, { action: 'extend-pass', id }, sell);
  }
  if (bytesLeft(pass) === 0)
    return bad('data-used-up', 'The data allowance is used up. More takes another voucher.', sell);

  const taken = placesTaken(slots).size;
  const data = plan.dataMegabytes === null ? '' : ` and ${Language.of(ENGLISH).data(bytesLeft(pass))}`;
  const left = `${span(endOf(pass, now) - now)}${data} left`;
  if (taken < plan.devices) return good('live', `It has ${left}, with ${taken} of ${plan.devices} devices.`);

  const macs = [...new Set(own.map(({ mac }) => mac))];
  const full = plan.devices === 1 ? 'its one place is taken' : `all ${plan.devices} of its places are taken`;
  const elsewhere = macs.length < taken ? ` (${taken - macs.length} at another hotel)` : '';
  return warn(
    'too-many-devices',
    `It has ${left}, but ${full}${elsewhere}. A new device, or a phone that has changed its address, needs a swap or a freed place.`,
    ...(macs.length > DEVICES_OFFERED ? [] : macs).map((mac): Remedy => ({ action: 'free-device', id, mac })),
  );
}

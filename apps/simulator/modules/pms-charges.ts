import { unixSeconds } from '../gateway/clock.js';
import type { Gateway } from '../gateway/gateway.js';
import type { PmsGuest } from '../gateway/pms.js';
import { refuse } from '../gateway/refusal.js';
import { Arguments, isWithin, numberedRows, type Fields, type Modules } from './module.js';
import { reachPms } from './pms-guests.js';

const BILL_MODES = ['guest_no', 'guest_name', 'client_mac', 'ppli', 'vlan'] as const;
const ECHOED = ['room_no', ...BILL_MODES];
const LOG_TIME = 'yyyy-MM-dd HH:mm:ss';

export const pmsChargeModules: Modules = {
  pms_post(given, gateway) {
    const { pms, clock } = gateway;
    const args = withoutCommas(given);
    const amount = args.integer('amount') ?? refuse(1, 'amount');
    const seconds = args.integer('duration', 1, 2 ** 31);
    const mac = macOf(args, gateway);
    const key = args.text('bill_mode') && protectionKey(args, gateway);
    if (key && !(seconds && mac)) refuse(1, 'duration, and client_mac or sid');
    const guest = guestToCharge(args, gateway);

    const suppressed = key !== undefined && protection(key, gateway) !== undefined;
    if (!suppressed) {
      pms.post(guest, { amount, description: args.text('desc') ?? '', mac: mac ?? '', usageSeconds: seconds ?? 0 });
      if (key && seconds) pms.protections.set(key, { start: clock.now(), end: clock.now() + seconds * 1000 });
    }
    const echoed = Object.fromEntries(ECHOED.map((name) => [name, args.text(name)]));
    return { post: suppressed ? 'No' : 'Yes', ...echoed, ...(key && protection(key, gateway)) };
  },

  pms_post_check(args, gateway) {
    const found = protection(protectionKey(withoutCommas(args), gateway), gateway);
    if (found) return found;
    const form = gateway.quirks.emptyPostCheck;
    if (form === 'error') refuse(98, 'nothing was posted');
    const none = form === 'zero' ? 0 : '';
    return { start_time: '', start_timestamp: none, end_time: '', end_timestamp: none, balance: none };
  },

  pms_billing_log(args, { pms, clock, quirks }) {
    if (quirks.release === '1.01') args.required('type');
    const period = [args.date('start_time', clock), args.date('end_time', clock)] as const;
    const room = args.text('room_no');
    const byRoom = args.oneOf('sort', ['date', 'room_no']) === 'room_no';
    const postings = pms.postings
      .filter((posting) => isWithin(unixSeconds(posting.at) * 1000, ...period) && (!room || posting.room === room))
      .sort((a, b) => (byRoom ? a.room.localeCompare(b.room) : a.at - b.at));
    if (args.oneOf('order', ['asc', 'desc']) === 'desc') postings.reverse();

    const size = args.integer('count', 1) ?? postings.length;
    const page = args.integer('page', 1) ?? 1;
    const rows = postings.slice((page - 1) * size, page * size).map((posting) => {
      const at = clock.local(posting.at).toFormat(LOG_TIME);
      return [
        ...[posting.id, at, posting.guestNo, posting.room, posting.room, posting.usageSeconds, at, at],
        ...[posting.amount, 'S', posting.mac, quirks.descInBillingLog ? posting.description : 'Internet'],
      ];
    });
    return { count: rows.length, ...numberedRows('record', rows) };
  },
};

function withoutCommas({ values }: Arguments): Arguments {
  return new Arguments(Object.fromEntries(Object.entries(values).map(([name, v]) => [name, v.replaceAll(',', '')])));
}

function guestToCharge(args: Arguments, gateway: Gateway): PmsGuest {
  const room = args.required('room_no');
  const type = args.oneOf('type', ['fcs', 'mf', 'galaxy']) ?? 'mf';
  if (type === 'fcs' && !args.oneOf('label', ['T'])) refuse(1, 'label');
  const guestNo = type === 'galaxy' ? args.required('guest_no') : args.text('guest_no');
  const folio = type === 'galaxy' ? args.required('folioid') : undefined;
  reachPms(gateway, type);

  const guests = gateway.pms.guests(room).filter((guest) => !guestNo || guest.guestNo === guestNo);
  const guest = guests.find(({ noPost }) => !noPost) ?? refuse(98, guests.length ? 'NO POST' : 'no such guest');
  const expected = { bill: guest.folio, 'guest-no': guest.guestNo, any: folio }[gateway.quirks.galaxyFolio];
  return folio === undefined || folio === expected ? guest : refuse(98, 'no such folio');
}

function macOf(args: Arguments, { lan }: Gateway): string | undefined {
  const sid = args.text('sid');
  return args.mac() ?? (sid === undefined ? undefined : (lan.sid(sid) ?? refuse(90, 'sid')).client.mac);
}

function protectionKey(args: Arguments, gateway: Gateway): string {
  const mode = args.oneOf('bill_mode', BILL_MODES) ?? refuse(1, 'bill_mode');
  const identifier = mode === 'client_mac' ? macOf(args, gateway) : args.text(mode);
  return `${mode} ${identifier ?? refuse(1, mode)}`;
}

function protection(key: string, { pms, clock }: Gateway): Fields | undefined {
  const period = pms.protections.get(key);
  if (!period || period.end <= clock.now()) return undefined;
  return {
    start_time: clock.local(period.start).toFormat(LOG_TIME),
    start_timestamp: unixSeconds(period.start),
    end_time: clock.local(period.end).toFormat(LOG_TIME),
    end_timestamp: unixSeconds(period.end),
    balance: Math.ceil((period.end - clock.now()) / 1000),
  };
}

import { runFoyer } from '../support/foyer-process.js';
import { readBooks, type Books } from './books.js';
import { DEVICES, type Chain } from './chain.js';
import { isOnline, wasAdmitted } from './diary.js';

type Check = (chain: Chain, books: Books) => Iterable<string>;

function groupBy<T, K>(items: T[], keyOf: (item: T) => K) {
  const groups = new Map<K, T[]>();
  for (const item of items) groups.set(keyOf(item), [...(groups.get(keyOf(item)) ?? []), item]);
  return groups;
}

/** The slots of passes that are running, by the name of their gateway account. */
function rightfulAccounts({ passes, slots }: Books) {
  const running = new Set(
    passes.filter((pass) => pass.startedAt !== null && pass.endedAt === null).map(({ id }) => id),
  );
  const held = slots.filter((slot) => running.has(slot.passId) && slot.admittedAt !== null && slot.releasedAt === null);
  return new Map(held.map((slot) => [`foyer-${slot.id}`, slot]));
}

/** Each yields what it finds wrong. */
const checks = {
  *'each acknowledged sale and refund is there, once'({ diary }, { sales, soldVouchers }) {
    const byId = new Map(sales.map((sale) => [sale.id, sale]));
    for (const { id, receiptNumber, total } of diary.receipts) {
      const kept = byId.get(id);
      if (kept?.receiptNumber !== receiptNumber || kept.total !== total) yield `${receiptNumber} is lost or changed`;
    }
    const ordered = sales.filter(({ kind, note }) => kind === 'sale' && note !== null);
    const vouchers = groupBy(soldVouchers, ({ saleId }) => saleId);
    for (const [note, twins] of groupBy(ordered, (sale) => sale.note)) if (twins.length > 1) yield `${note} sold twice`;
    for (const { id, receiptNumber, quantity } of ordered) {
      if (vouchers.get(id)?.length !== quantity) yield `${receiptNumber} has not got its vouchers`;
    }
    for (const ledger of groupBy(sales, ({ siteId }) => siteId).values()) {
      const gap = ledger.find(({ counter }, index) => counter !== index + 1);
      if (gap) yield `the receipt numbers have a gap before ${gap.receiptNumber}`;
    }
  },

  *'each acknowledged login is there'({ diary }, { sessions, passes }) {
    const passById = new Map(passes.map((pass) => [pass.id, pass]));
    const byMac = groupBy(sessions, ({ mac }) => mac.toUpperCase());
    for (const { name, method, voucherId, seats } of diary.parties) {
      for (const seat of seats.filter(({ welcomedAt }) => welcomedAt !== undefined)) {
        const { mac } = seat.device;
        const pass = (byMac.get(mac.toUpperCase()) ?? [])
          .map(({ passId }) => passById.get(passId))
          .find((each) => each?.holder.endsWith(voucherId ?? '') && each.method === method);
        const shouldBeOnline = pass?.endedAt === null && seat.welcomedAt === seat.hotel.reboots;
        if (!pass) yield `${mac} of ${name} has no session`;
        else if (!wasAdmitted(seat)) yield `${mac} of ${name} was never admitted by its gateway`;
        else if (shouldBeOnline && !isOnline(seat)) yield `${mac} of ${name} was taken offline`;
      }
    }
  },

  *'no room was charged twice, or without a record'({ hotels }, { charges, sales }) {
    const postings = hotels.flatMap(({ gateway }) => gateway.pms.postings);
    const byReference = groupBy(postings, ({ description }) => description.split(' ')[0]);
    const mayBePosted = new Set(charges.filter(({ state }) => state !== 'failed').map(({ reference }) => reference));
    for (const [room, lines] of groupBy(postings, (posting) => posting.room)) {
      if (lines.length > 1) yield `room ${room} was charged ${lines.length} times`;
    }
    for (const reference of byReference.keys()) {
      if (!mayBePosted.has(reference ?? '')) yield `${reference} is on a bill, and Foyer does not know it`;
    }
    for (const { reference, amount, saleId } of charges.filter(({ state }) => state === 'posted')) {
      if (byReference.get(reference)?.[0]?.amount !== amount) yield `${reference} counts as posted, and is on no bill`;
      if (!sales.some(({ id, total }) => id === saleId && total === amount)) yield `${reference} has no sale`;
    }
  },

  *'no pass is over its limit'({ diary }, { slots }) {
    for (const party of diary.parties) {
      diary.countHeads(party);
      if (party.mostOnline > DEVICES) yield `${party.name} had ${party.mostOnline} devices online`;
    }
    for (const [passId, held] of groupBy(slots, (slot) => slot.passId)) {
      if (new Set(held.map(({ mac }) => mac)).size > DEVICES) yield `pass ${passId} holds too many places`;
    }
  },

  *'no voucher was spent without access'({ diary }, { passes }) {
    const admitted = diary.parties.filter(({ seats }) => seats.some(wasAdmitted));
    const holders = new Set(admitted.map(({ voucherId }) => `voucher:${voucherId}`));
    for (const { method, holder, startedAt } of passes) {
      if (method === 'voucher' && startedAt !== null && !holders.has(holder)) yield `${holder} has started unused`;
    }
  },

  *'no device is online without a pass'({ hotels, diary }, books) {
    const accounts = rightfulAccounts(books);
    for (const { slug, gateway } of hotels) {
      for (const { mac, account } of gateway.devices().filter(({ online }) => online)) {
        if (accounts.get(account?.userId ?? '')?.mac.toUpperCase() !== mac.toUpperCase()) yield `${mac} at ${slug}`;
      }
    }
    for (const { name, isEnded, seats } of diary.parties) {
      if (isEnded && seats.some(isOnline)) yield `${name} was ended, and is online`;
    }
  },

  *'no gateway account is orphaned'({ hotels }, books) {
    const accounts = rightfulAccounts(books);
    for (const { slug, gateway } of hotels) {
      for (const { userId } of gateway.accounts()) if (!accounts.has(userId)) yield `${userId} at ${slug}`;
    }
  },

  *'each login and sale has its audit entry'(_, { sessions, sales, audited }) {
    const made = { 'login.succeeded': sessions, 'sale.created': sales.filter(({ kind }) => kind === 'sale') };
    for (const [action, { length }] of Object.entries(made)) {
      const entries = audited.find((each) => each.action === action)?.entries ?? 0;
      if (entries !== length) yield `${entries} entries say ${action}, for ${length} records`;
    }
  },

  'every request got a proper answer, and all work was finished': ({ diary }) => diary.surprises,
} satisfies Record<string, Check>;

/** Compares what people were told, what the gateways hold and what Foyer holds. Gives the violations of each invariant. */
export async function checkInvariants(chain: Chain): Promise<Record<string, string[]>> {
  const books = await readBooks(await chain.database());
  const found = Object.entries<Check>(checks).map(([name, check]) => [name, [...check(chain, books)]] as const);
  const { code, stdout, stderr } = await runFoyer(['audit', 'verify'], chain.environment);
  return { ...Object.fromEntries(found), 'the audit log verifies': code === 0 ? [] : [stdout + stderr] };
}

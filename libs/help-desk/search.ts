import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Actor } from '#libs/authority';
import { parseMac } from '#libs/inngate';
import { memberHolder, MemberSearch, type Member } from '#libs/members';
import { formatMoney } from '#libs/money';
import { field } from '#libs/problems';
import { Clock } from '#libs/runtime';
import { Receipts, type Sale } from '#libs/sales';
import { Sites } from '#libs/sites';
import { holderOf as stayHolder, Stays, type ListedStay } from '#libs/stays';
import { holderOf as voucherHolder, VoucherSearch, type VoucherRecord } from '#libs/vouchers';
import type { Answer } from './answer.js';
import { Diagnoses, type Asker } from './diagnoses.js';
import { memberStanding, stayStanding, voucherStanding } from './standings.js';

const OF_EACH_KIND = 5;

export const question = z.strictObject({
  q: z
    .string()
    .max(200)
    .overwrite((text) =>
      text
        .normalize('NFKC')
        .replace(/\p{Cf}/gu, '')
        .replace(/[\s\p{Cc}]+/gu, ' ')
        .trim(),
    )
    .min(1)
    .describe("A voucher's code or note, a member's name or e-mail address, a room, a MAC or a receipt number."),
  site: field.slug.optional().describe('Where the guest is. It narrows rooms and receipts.'),
});
export type Question = z.output<typeof question>;

/** The one search box. Each subject's own search decides what the actor may find, and no answer holds a code. */
@Injectable()
export class Search {
  constructor(
    private readonly sites: Sites,
    private readonly vouchers: VoucherSearch,
    private readonly members: MemberSearch,
    private readonly stays: Stays,
    private readonly receipts: Receipts,
    private readonly diagnoses: Diagnoses,
    private readonly clock: Clock,
  ) {}

  async ask(actor: Actor, { q, site: slug }: Question): Promise<Answer[]> {
    actor.require('guests.view');
    const asker = { actor, site: slug === undefined ? undefined : await this.sites.get(actor, slug, 'guests.view') };
    const page = { limit: OF_EACH_KIND };
    const stays = await this.stays.list(actor, { site: slug, room: q.replace(/^room\s+/i, '') }, page);
    const vouchers = await this.vouchers.search(actor, q);
    const members = await this.members.list(actor, { search: q }, page);
    const archived = members.items.length > 0 ? [] : await this.archivedMembers(actor, q);
    const sales = await this.receipts.search(actor, q, /^#?\d+$/.test(q) ? slug : undefined);

    const answers: Answer[] = [];
    for (const stay of latestAtEachSite(stays.items)) answers.push(await this.ofStay(asker, stay));
    for (const voucher of vouchers.slice(0, OF_EACH_KIND)) answers.push(await this.ofVoucher(asker, voucher));
    for (const member of [...members.items, ...archived]) answers.push(await this.ofMember(asker, member));
    for (const sale of sales.slice(0, OF_EACH_KIND))
      answers.push(...(await this.ofSale(asker, sale, sales.length === 1)));

    const mac = parseMac(q);
    // A code of twelve digits reads as a MAC too.
    if (!mac || vouchers.length > 0) return answers;
    const diagnosis = await this.diagnoses.ofDevice(asker, mac);
    return [{ kind: 'device', id: mac, title: `Device ${mac}`, about: '', ...diagnosis }, ...answers];
  }

  private async archivedMembers(actor: Actor, search: string): Promise<Member[]> {
    return (await this.members.list(actor, { search, archived: true }, { limit: OF_EACH_KIND })).items;
  }

  private async ofVoucher(asker: Asker, voucher: VoucherRecord): Promise<Answer> {
    const { id, number, batch, note } = voucher;
    const standing = voucherStanding(voucher, this.clock.now());
    return {
      kind: 'voucher',
      id,
      title: batch.origin === 'sale' ? 'Sold voucher' : `Voucher ${number} of ${batch.name}`,
      about: [batch.plan.name, note].filter(Boolean).join(' · '),
      ...(await this.diagnoses.ofHolder(asker, voucherHolder(id), standing, batch.siteIds)),
    };
  }

  private async ofMember(asker: Asker, member: Member): Promise<Answer> {
    return {
      kind: 'member',
      id: member.id,
      title: `Member ${member.username}`,
      about: [member.name, member.email].filter(Boolean).join(' · '),
      ...(await this.diagnoses.ofHolder(asker, memberHolder(member), memberStanding(member, this.clock.now()))),
    };
  }

  private async ofStay({ actor }: Asker, stay: ListedStay): Promise<Answer> {
    const site = await this.sites.byId(stay.siteId);
    return {
      kind: 'stay',
      id: stay.id,
      title: `Room ${stay.room} at ${site.name}`,
      about: stay.guests.map(({ name }) => name).join(' · '),
      ...(await this.diagnoses.ofHolder({ actor, site }, stayHolder(stay), stayStanding(stay, this.clock.now()))),
    };
  }

  /** What was bought is looked into only when the receipt is the one meant. */
  private async ofSale(asker: Asker, sale: Sale, isMeant: boolean): Promise<Answer[]> {
    const { id, holder, kind, plan, quantity, total, currency } = sale;
    const vouchers = isMeant ? await this.vouchers.ofSale(asker.actor, sale.reverses ?? id) : [];
    const receipt: Answer = {
      kind: 'sale',
      id,
      title: `Receipt ${sale.receiptNumber}${kind === 'sale' ? '' : ` (${kind})`}`,
      about: `${Math.abs(quantity)} × ${plan.name} · ${formatMoney({ amount: total, currency })}`,
      ...(isMeant && holder ? await this.diagnoses.ofHolder(asker, holder) : { causes: [], tries: [] }),
    };
    const bought = vouchers.slice(0, OF_EACH_KIND).map((voucher) => this.ofVoucher(asker, voucher));
    return [receipt, ...(await Promise.all(bought))];
  }
}

/** A room's earlier guests have no bearing on the one at the desk. */
function latestAtEachSite(stays: ListedStay[]): ListedStay[] {
  return stays.filter((stay) => stays.find(({ siteId }) => siteId === stay.siteId) === stay);
}

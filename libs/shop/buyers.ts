import { Injectable } from '@nestjs/common';
import { Refusal, type Admission, type Visit } from '#libs/access';
import { Logins, Step } from '#libs/logins';
import { VoucherSales } from '#libs/vouchers';
import { Checkouts } from './checkouts.js';
import { Grace } from './grace.js';
import type { Order } from './order.js';

/** Gets a buyer's device online with the voucher that it paid for. */
@Injectable()
export class Buyers {
  constructor(
    private readonly checkouts: Checkouts,
    private readonly vouchers: VoucherSales,
    private readonly logins: Logins,
    private readonly grace: Grace,
  ) {}

  /** An order whose code the device has not used, as when its window closed during the payment. */
  async unusedOrderOf({ site, device }: Visit): Promise<Order | undefined> {
    if (site.knownDevices.readmit === 'off') return undefined;
    const order = await this.checkouts.lastPaidBy(site, device.mac);
    const [voucher] = order?.saleId ? await this.vouchers.ofSale(order.saleId) : [];
    return voucher?.status === 'unused' ? order : undefined;
  }

  async connect(visit: Visit, order: Order | undefined): Promise<Admission | Refusal> {
    const [voucher] = order?.saleId ? await this.vouchers.ofSale(order.saleId) : [];
    const login = voucher && (await this.logins.logIn(visit, { method: 'voucher', code: voucher.code }));
    if (!login || login instanceof Step) return new Refusal('connect-by-code');
    if (!(login instanceof Refusal)) await this.grace.end(visit);
    return login;
  }
}

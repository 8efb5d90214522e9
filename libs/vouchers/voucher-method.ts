import { Injectable } from '@nestjs/common';
import { isGoodAt, Refusal, type Pass } from '#libs/access';
import { Database, sql, type Reader, type Sql } from '#libs/database';
import { KnownRefusal, LoginMethod, LoginMethods, type Attempt, type Verdict } from '#libs/logins';
import { Clock, type Instant } from '#libs/runtime';
import { Codes } from './codes.js';
import { planOf, redeemByOf, voucherRefusal, type Standing } from './standing.js';
import { isStrong, readings } from './typed-code.js';
import { Batch, holderOf, type Voucher } from './voucher.js';

type OwnColumns = Pick<Voucher, 'spentAt' | 'saleId' | 'extraMinutes'> & {
  ownRevokedAt: Instant | null;
  ownRedeemBy: Instant | null;
};
type Found = Standing & { id: string; batch: Pick<Batch, 'siteIds'> };

@Injectable()
export class VoucherMethod extends LoginMethod {
  constructor(
    methods: LoginMethods,
    private readonly db: Database,
    private readonly codes: Codes,
    private readonly clock: Clock,
  ) {
    super('voucher', methods);
  }

  /** Words and short codes can be guessed, so tries at them slow down in a surge while other vouchers do not. */
  override looksWeak({ form }: Attempt): boolean {
    return !readings(form.code ?? '').every(isStrong);
  }

  async check({ visit: { site }, form }: Attempt): Promise<Verdict> {
    const digests = this.codes.digestsOf(form.code ?? '');
    const voucher = await this.lookUp(this.db.read, sql`v.digest in (${digests})`);
    if (!voucher) return new Refusal('wrong-code');
    const holder = holderOf(voucher.id);
    const { siteIds, format } = voucher.batch;
    // Otherwise a word could be hunted for at every hotel of the chain at once.
    if (format === 'word' && !isGoodAt({ siteIds }, site.id)) return new KnownRefusal({ holder }, 'wrong-code');

    const refusal = voucherRefusal(voucher, this.clock.now());
    // The redeem-by date binds only a voucher that has not started, which `claim` learns from the pass.
    if (refusal && (refusal.reason !== 'voucher-too-late' || format === 'word'))
      return new KnownRefusal({ holder }, refusal.reason, refusal.details);
    return {
      method: 'voucher',
      holder,
      plan: planOf(voucher),
      siteIds,
      endsAt: format === 'word' ? (redeemByOf(voucher) ?? undefined) : undefined,
      claim: (tx, pass) => this.claim(tx, voucher.id, pass),
    };
  }

  private async claim(tx: Reader, id: string, pass: Pass | undefined): Promise<Refusal | undefined> {
    const voucher = await this.lookUp(tx, sql`v.id = ${id}`);
    return voucher ? voucherRefusal({ pass, ...voucher }, this.clock.now()) : new Refusal('wrong-code');
  }

  private async lookUp(reader: Reader, which: Sql): Promise<Found | undefined> {
    const [batch] = await reader.select(
      Batch,
      sql`
      select v.id, v.spent_at, v.sale_id, v.extra_minutes, v.revoked_at as own_revoked_at, v.redeem_by as own_redeem_by,
        b.plan, b.site_ids, b.format, b.usable, b.valid_from, b.redeem_by, b.ready_at, b.revoked_at
      from vouchers v join voucher_batches b on b.id = v.batch_id where ${which}`,
    );
    if (!batch) return undefined;
    const { id, spentAt, saleId, extraMinutes, ownRevokedAt, ownRedeemBy } = batch as Batch & OwnColumns;
    return { id, spentAt, saleId, extraMinutes, revokedAt: ownRevokedAt, redeemBy: ownRedeemBy, batch };
  }
}

import { Injectable } from '@nestjs/common';
import { sql, type Sql, type Transaction } from '#libs/database';
import { newId } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { randomCode, type RandomFormat } from './code-format.js';
import { plainCode, readings } from './typed-code.js';
import type { Voucher } from './voucher.js';

const PURPOSE = 'voucher';
/** 132 bits. Every login walks the index of these, so they are no longer than they need be. */
const DIGEST_LENGTH = 22;

export interface Minted {
  code: string;
  digest: string;
  /** The data key of the digest. */
  keyId: number;
}

/** Codes are found by keyed hash and kept encrypted: staff can reprint them, and a copy of the database yields none. */
@Injectable()
export class Codes {
  constructor(private readonly keyring: Keyring) {}

  mint(format: RandomFormat, length: number): Minted {
    const code = randomCode(format, length);
    return this.minted(code, code.replaceAll('-', ''));
  }

  chosen(code: string): Minted {
    return this.minted(code, plainCode(code));
  }

  digestsOf(typed: string): string[] {
    return readings(typed).flatMap((plain) => this.everyDigest(plain));
  }

  reveal({ sealedCode }: Pick<Voucher, 'sealedCode'>): string {
    return this.keyring.unseal(PURPOSE, sealedCode);
  }

  /** Those that no voucher has yet, under any data key, each once. */
  async untaken<T extends Minted | Voucher>(tx: Transaction, minted: T[]): Promise<T[]> {
    const distinct = [...new Map(minted.map((each) => [each.digest, each])).values()];
    const digests = distinct.map((each) => this.possibleDigests(each));
    const rows = await tx.all<Minted>(sql`select digest from vouchers where digest in (${digests.flat()})`);
    const taken = new Set<string | null>(rows.map(({ digest }) => digest));
    return distinct.filter((_, index) => !digests[index]?.some((digest) => taken.has(digest)));
  }

  /** The assignment that moves a voucher's hash to the current key. A word that a newer batch took stays without one. */
  renewedDigest(code: string): Sql {
    const { digest } = this.chosen(code);
    return sql`digest = case when digest is null or exists (select 1 from vouchers where digest = ${digest})
      then digest else ${digest} end`;
  }

  voucherFor(minted: Minted, batchId: string, number = 0): Voucher {
    // A rotation tells by the sealed code which key a voucher is under, so its hash must not lag behind.
    const { code, digest } = minted.keyId === this.keyring.currentKeyId ? minted : this.chosen(minted.code);
    return {
      id: newId(),
      batchId,
      number,
      digest,
      sealedCode: this.keyring.seal(PURPOSE, code),
      note: null,
      noteKey: null,
      extraMinutes: 0,
      redeemBy: null,
      saleId: null,
      soldSiteId: null,
      spentAt: null,
      spentOnPassId: null,
      revokedAt: null,
      revokeReason: null,
    };
  }

  private minted(code: string, plain: string): Minted {
    const digest = this.keyring.currentDigest(PURPOSE, plain).slice(0, DIGEST_LENGTH);
    return { code, digest, keyId: this.keyring.currentKeyId };
  }

  private possibleDigests(each: Minted | Voucher): (string | null)[] {
    if (this.keyring.newestKeyId === 1) return [each.digest];
    return this.everyDigest(plainCode('code' in each ? each.code : this.reveal(each)));
  }

  private everyDigest(plain: string): string[] {
    return this.keyring.everyDigest(PURPOSE, plain).map((digest) => digest.slice(0, DIGEST_LENGTH));
  }
}

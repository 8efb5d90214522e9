import { Injectable } from '@nestjs/common';
import { sql, type Transaction } from '#libs/database';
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
}

/** Codes are found by keyed hash and kept encrypted: staff can reprint them, and a copy of the database yields none. */
@Injectable()
export class Codes {
  constructor(private readonly keyring: Keyring) {}

  mint(format: RandomFormat, length: number): Minted {
    const code = randomCode(format, length);
    return { code, digest: this.digest(code.replaceAll('-', '')) };
  }

  chosen(code: string): Minted {
    return { code, digest: this.digest(plainCode(code)) };
  }

  digestsOf(typed: string): string[] {
    return readings(typed).map((plain) => this.digest(plain));
  }

  reveal({ sealedCode }: Pick<Voucher, 'sealedCode'>): string {
    return this.keyring.unseal(PURPOSE, sealedCode);
  }

  /** Those that no voucher has yet, each once. */
  async untaken<T extends Pick<Voucher, 'digest'>>(tx: Transaction, minted: T[]): Promise<T[]> {
    const byDigest = new Map(minted.map((each) => [each.digest, each]));
    const taken = await tx.all<Minted>(sql`select digest from vouchers where digest in (${[...byDigest.keys()]})`);
    for (const { digest } of taken) byDigest.delete(digest);
    return [...byDigest.values()];
  }

  voucherFor({ code, digest }: Minted, batchId: string, number = 0): Voucher {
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

  private digest(plain: string): string {
    return this.keyring.digest(PURPOSE, plain).slice(0, DIGEST_LENGTH);
  }
}

import { Injectable } from '@nestjs/common';
import { Refusal, type Visit } from '#libs/access';
import { Database, sql, type Transaction } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { Jobs, type JobQueue } from '#libs/jobs';
import { GuessGuard } from '#libs/logins';
import { handleOf } from '#libs/members';
import { Clock, DAY, HOUR, MINUTE, newId } from '#libs/runtime';
import { Keyring, sameText } from '#libs/secrets';
import { Throttle, type Counter } from '#libs/throttle';
import { AddressProof, PROOF_LASTS_MS, type ProofRequest, type ProvenAddress } from './address-proof.js';
import { MemberLetters } from './member-letters.js';

const CODE_DIGITS = 8;
const MAX_TRIES = 5;

function mailCounters({ email, siteId, mac }: ProofRequest): Counter[] {
  // Most providers deliver name+anything to the same mailbox.
  const mailbox = handleOf(email).replace(/\+[^@]*@/, '@');
  return [
    [{ name: 'mail-to-address', strikes: 3, windowMs: HOUR }, mailbox],
    [{ name: 'mail-to-address-daily', strikes: 10, windowMs: DAY }, mailbox],
    [{ name: 'mail-from-device', strikes: 5, windowMs: HOUR }, mac],
    [{ name: 'mail-from-site', strikes: 200, windowMs: 10 * MINUTE }, siteId],
  ];
}

/** Finds out, by a mailed code or link, whether a guest reads an address. */
@Injectable()
export class AddressProofs {
  private readonly mailings: JobQueue<{ id: string }>;

  constructor(
    private readonly db: Database,
    private readonly letters: MemberLetters,
    private readonly guard: GuessGuard,
    private readonly throttle: Throttle,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
    jobs: Jobs,
  ) {
    this.mailings = jobs.define('members.mail-proof', ({ id }) => this.mail(id));
    jobs.forgetExpired('address_proofs', 10 * MINUTE);
  }

  /** Never looks at the members, so neither its answer nor its time can tell who is one. The job does that later. */
  ask(request: ProofRequest): Promise<Refusal | undefined> {
    const counters = mailCounters(request);
    return this.db.write(async (tx) => {
      if (!(await this.throttle.take(tx, counters))) {
        return new Refusal('too-much-mail', { waitMs: await this.throttle.waitMs(counters, tx) });
      }
      const id = newId();
      await tx.insert(AddressProof, {
        id,
        addressDigest: this.digest(request.email),
        sealedRequest: this.keyring.seal('address-proof', JSON.stringify(request)),
        tries: 0,
        expiresAt: this.clock.now() + PROOF_LASTS_MS,
      });
      await this.mailings.enqueue(tx, { id });
      return undefined;
    });
  }

  /** Trades a typed code for a token like that of the link. Any of the address's open codes will do. */
  redeemCode(visit: Visit, email: string, typed: string): Promise<{ token: string } | Refusal> {
    const code = typed.normalize('NFKC').replace(/\D/g, '');
    return this.guard.check(visit, { method: 'member' }, async () => {
      const open = await this.db.write((tx) =>
        tx.all<AddressProof>(sql`
          update address_proofs set tries = tries + 1
          where address_digest = ${this.digest(email)} and tries < ${MAX_TRIES} and expires_at > ${this.clock.now()}
          returning *`),
      );
      const proof = open.find(
        (each) => this.requestOf(each).siteId === visit.site.id && sameText(this.codeOf(each), code),
      );
      return proof ? { token: this.tokenOf(proof, visit.device.mac) } : new Refusal('wrong-mailed-code');
    });
  }

  /** Spends nothing, because mail scanners open links too. */
  async read(token: string | undefined): Promise<ProvenAddress | undefined> {
    const claims = this.keyring.verify<{ id: string; mac?: MacAddress }>('address-proof', token);
    const proof = claims && (await this.db.read.findOneBy(AddressProof, { id: claims.id }));
    if (!proof) return undefined;
    const request = this.requestOf(proof);
    return { ...request, id: proof.id, mac: claims.mac ?? request.mac, isAtDevice: claims.mac !== undefined };
  }

  /** Voids every code and link of the address, and says whether this one was still good. */
  async spend(tx: Transaction, { id, email }: ProvenAddress): Promise<boolean> {
    const spent = await tx.all<{ id: string }>(
      sql`delete from address_proofs where address_digest = ${this.digest(email)} returning id`,
    );
    return spent.some((each) => each.id === id);
  }

  async forget(tx: Transaction, email: string): Promise<void> {
    await tx.delete(AddressProof, { addressDigest: this.digest(email) });
  }

  private async mail(id: string): Promise<void> {
    const proof = await this.db.read.findOneBy(AddressProof, { id });
    if (!proof) return;
    const secrets = { code: this.codeOf(proof), token: this.tokenOf(proof), expiresAt: proof.expiresAt };
    await this.letters.sendProof(this.requestOf(proof), secrets);
  }

  private requestOf({ sealedRequest }: AddressProof): ProofRequest {
    return JSON.parse(this.keyring.unseal('address-proof', sealedRequest)) as ProofRequest;
  }

  private codeOf({ id }: AddressProof): string {
    const number = Buffer.from(this.keyring.currentDigest('address-proof-code', id), 'base64url').readUIntBE(0, 6);
    return String(number % 10 ** CODE_DIGITS).padStart(CODE_DIGITS, '0');
  }

  private tokenOf({ id, expiresAt }: AddressProof, mac?: MacAddress): string {
    return this.keyring.sign('address-proof', { id, mac }, expiresAt);
  }

  private digest(email: string): string {
    return this.keyring.digest('address-proof', email);
  }
}

import { Key, Table, Text, Whole } from '#libs/database';
import type { MacAddress } from '#libs/inngate';
import { MINUTE, type Instant } from '#libs/runtime';

export const PROOF_LASTS_MS = 30 * MINUTE;

export type Purpose = 'sign-up' | 'reset';

export interface ProofRequest {
  purpose: Purpose;
  email: string;
  siteId: string;
  /** The device that asked. */
  mac: MacAddress;
  language: string;
}

/** A guest's claim to an e-mail address, open until it is proved. Its code and link are derived from its id. */
@Table('address_proofs')
export class AddressProof {
  @Key() id!: string;
  @Text() addressDigest!: string;
  @Text() sealedRequest!: string;
  /** Codes typed for the address so far. */
  @Whole() tries!: number;
  @Whole() expiresAt!: Instant;
}

/** A claim whose link or code has been shown. */
export interface ProvenAddress extends ProofRequest {
  id: string;
  /** The code was typed on the device `mac`. A link may have been opened anywhere. */
  isAtDevice: boolean;
}

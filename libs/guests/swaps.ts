import { Injectable } from '@nestjs/common';
import {
  Admissions,
  entitlementTo,
  FreedDevices,
  isLive,
  Passes,
  placesTaken,
  Refusal,
  Slots,
  type DeviceLimit,
  type Visit,
} from '#libs/access';
import { Looks } from '#libs/brands';
import type { Transaction } from '#libs/database';
import type { Form, Login } from '#libs/logins';
import { Clock, MINUTE, type Instant } from '#libs/runtime';
import { Keyring } from '#libs/secrets';
import { Vouchers } from '#libs/vouchers';
import { ExtraProofs } from './extra-proofs.js';
import type { Holding } from './holding.js';
import { OwnDevices } from './own-devices.js';
import { SwapQuota } from './swap-quota.js';

const OFFERED_FOR_MS = 10 * MINUTE;

interface Claims {
  visit: string;
  passId: string;
  issuedAt: Instant;
  remembered?: boolean;
  language?: string;
}

/** A guest who has just given the credentials of a full pass may put this device in another's place. */
export interface SwapOffer extends Visit, Holding, Pick<Claims, 'remembered' | 'language'> {
  /** Stands in for the credentials, for this visit only. */
  proof: string;
}

const nameOf = ({ site, sid, device }: Visit): string => `${site.id} ${sid} ${device.mac}`;

/** The pass stays the same, so its time and data carry over. */
@Injectable()
export class Swaps {
  constructor(
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly freed: FreedDevices,
    private readonly admissions: Admissions,
    private readonly devices: OwnDevices,
    private readonly quota: SwapQuota,
    private readonly proofs: ExtraProofs,
    private readonly vouchers: Vouchers,
    private readonly looks: Looks,
    private readonly keyring: Keyring,
    private readonly clock: Clock,
  ) {}

  async offer(visit: Visit, { pass, proved }: DeviceLimit): Promise<SwapOffer | undefined> {
    if (!proved || visit.site.knownDevices.swapsPerDay === 0 || (await this.vouchers.isShared(pass))) return undefined;
    const { remembered, language } = proved;
    const issuedAt = this.clock.now();
    const claims: Claims = { visit: nameOf(visit), passId: pass.id, issuedAt, remembered, language };
    const proof = this.keyring.sign('swap', claims, issuedAt + OFFERED_FOR_MS);
    return { ...visit, pass, remembered, language, proof };
  }

  /** The offer that was made to this visit, if it still stands. */
  async recall(visit: Visit, proof = ''): Promise<SwapOffer | undefined> {
    const claims = this.keyring.verify<Claims>('swap', proof);
    if (claims?.visit !== nameOf(visit)) return undefined;
    const { passId, issuedAt, remembered, language } = claims;
    const pass = await this.passes.find(passId);
    if (!pass || !isLive(pass, this.clock.now())) return undefined;
    if (await this.freed.since(passId, visit.device.mac, issuedAt)) return undefined;
    return { ...visit, pass, remembered, language, proof };
  }

  async confirm(offer: SwapOffer, form: Form): Promise<Login | Refusal> {
    const { site, pass, remembered, language } = offer;
    const unproved = await this.proofs.check(offer, form);
    if (unproved) return unproved;
    const replacing = (await this.devices.named(pass, form))?.mac;
    const { termsVersion } = await this.looks.of(site);
    const admission = await this.admissions.admit(
      offer,
      { ...entitlementTo(pass), remembered, claim: (tx) => this.claim(tx, offer) },
      { by: 'form', termsVersion, replacing },
    );
    return admission instanceof Refusal ? admission : { ...admission, language };
  }

  /** A second tap, or a place that has come free meanwhile, needs no swap. */
  private async claim(tx: Transaction, offer: SwapOffer): Promise<Refusal | undefined> {
    const places = placesTaken(await this.slots.of(offer.pass.id, tx));
    const hasRoom = places.has(offer.device.mac) || places.size < offer.pass.plan.devices;
    return hasRoom ? undefined : this.quota.refusal(offer, tx);
  }
}

import { Injectable } from '@nestjs/common';
import { Audit, type Facts, type Happening } from '#libs/audit';
import type { Transaction } from '#libs/database';
import type { Site } from '#libs/sites';
import type { Refusal } from './refusal.js';
import type { Device } from './visit.js';

/** As much as is known of who tried: a stale SID tells of no device, and a wrong code of no holder. */
export interface Knock {
  site: Site;
  device?: Device;
  address?: string;
}
export interface Claimant {
  method?: string;
  holder?: string;
  label?: string | null;
}

@Injectable()
export class LoginLog {
  constructor(private readonly audit: Audit) {}

  succeeded(tx: Transaction, knock: Knock, claimant: Claimant, details: Facts): Promise<void> {
    return this.record(tx, knock, claimant, { action: 'login.succeeded', details });
  }

  failed(
    tx: Transaction,
    knock: Knock,
    claimant: Claimant,
    { reason, details: { gatewayCode, cause } }: Refusal,
  ): Promise<void> {
    return this.record(tx, knock, claimant, {
      action: 'login.failed',
      outcome: 'failure',
      reason,
      details: { gatewayCode, cause },
    });
  }

  private record(
    tx: Transaction,
    { site, device, address }: Knock,
    { method, holder, label }: Claimant,
    { action, outcome, reason, details }: Happening,
  ): Promise<void> {
    return this.audit.record(
      tx,
      { mac: device?.mac, address },
      {
        action,
        outcome,
        reason,
        siteId: site.id,
        subject: holder,
        method,
        details: { location: device?.locationIndex, ...details },
        personal: label ? { guest: label } : undefined,
      },
    );
  }
}

import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Actor } from '#libs/authority';
import { Preferences, type Section } from '#libs/preferences';

const FOREVER = 'forever';

function period(minDays: number): z.ZodType<number | typeof FOREVER | null> {
  const error = `Give a number of days from ${minDays} to 36500, or "${FOREVER}".`;
  return z.union([z.int().min(minDays, error).max(36_500, error), z.literal(FOREVER)], error).nullable();
}

/** With `null`, a site follows the chain, and the chain the defaults. */
export const periodFields = {
  sessionDays: period(1).describe('Sessions, and the names and rooms of stays and passes, after they end.'),
  // A webhook's delivery needs its entry for as long as it is retried.
  auditDays: period(7).describe('Audit entries.'),
  idleMemberDays: period(7).describe('Members, after their last login.'),
  saleNoteDays: period(1).describe('The room and the note on a sale.'),
};
const periods = z.strictObject(periodFields);
export const periodChanges = periods.partial();

export type OwnPeriods = z.output<typeof periods>;
export type PeriodName = keyof OwnPeriods;
export type Periods = Record<PeriodName, number | typeof FOREVER>;

export interface RetentionState {
  own: OwnPeriods;
  /** What holds where `own` says nothing. */
  inherited: Periods;
  applied: Periods;
}

const DEFAULTS: Periods = { sessionDays: 365, auditDays: 730, idleMemberDays: FOREVER, saleNoteDays: 730 };
const UNSET: OwnPeriods = { sessionDays: null, auditDays: null, idleMemberDays: null, saleNoteDays: null };

const section: Section<OwnPeriods> = {
  name: 'retention',
  schema: periodChanges.transform((own) => ({ ...UNSET, ...own })),
  changedBy: 'privacy.manage',
};

/** How long each site keeps personal data. A `siteId` of `null` means the chain. */
@Injectable()
export class RetentionPeriods {
  constructor(private readonly preferences: Preferences) {}

  async at(siteId: string | null): Promise<RetentionState> {
    const inherited = siteId === null ? DEFAULTS : (await this.at(null)).applied;
    const own = await this.preferences.get(section, siteId);
    const set = Object.entries(own).filter(([, days]) => days !== null);
    return { own, inherited, applied: { ...inherited, ...Object.fromEntries(set) } };
  }

  async get(actor: Actor, siteId: string | null): Promise<RetentionState> {
    actor.requireAt('privacy.manage', siteId);
    return this.at(siteId);
  }

  async change(actor: Actor, siteId: string | null, changes: Partial<OwnPeriods>): Promise<RetentionState> {
    await this.preferences.change(actor, section, siteId, changes);
    return this.at(siteId);
  }
}

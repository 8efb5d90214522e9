import { z } from 'zod';
import { memberFields } from '#libs/members';
import { field } from '#libs/problems';
import type { Instant } from '#libs/runtime';
import { addDays, dayAt, instantAt, type Day, type Site } from '#libs/sites';
import { entered } from '../shell/index.js';

export const memberForm = z.object({
  username: memberFields.username,
  name: entered.orNull(memberFields.name),
  email: entered.orNull(memberFields.email),
  plan: memberFields.plan,
  lastDay: entered.orNull(field.day.refine((day) => day < '9999', 'Leave this blank for no end.')),
});

export const statusTones = { active: 'good', disabled: 'bad', expired: 'warn', archived: undefined };

/** Members belong to no one site, so their last day is that of the site in the switcher. */
export class MemberDays {
  readonly timeZone: string;

  constructor(site: Site | undefined) {
    this.timeZone = site?.timeZone ?? 'UTC';
  }

  endOf(lastDay: Day | null): Instant | null {
    return lastDay === null ? null : instantAt(this, addDays(lastDay, 1));
  }

  lastDayBefore(endsAt: Instant | null): Day | null {
    return endsAt === null ? null : dayAt(this, endsAt - 1);
  }
}

import { bytesLeft, endOf, type Pass } from '#libs/access';
import { planName } from '#libs/plans';
import type { Instant } from '#libs/runtime';
import type { GuestCall } from './guest-call.js';

/** For the partial `portal/left`. */
export function whatIsLeft({ language, site }: GuestCall, pass: Pass, now: Instant): object {
  return {
    plan: planName(pass.plan, language),
    time: language.duration(endOf(pass, now) - now),
    until: language.dateTime(endOf(pass, now), site.timeZone),
    data: pass.plan.dataMegabytes !== null && language.data(bytesLeft(pass)),
  };
}

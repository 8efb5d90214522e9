import { bytesLeft, endOf, type Pass } from '#libs/access';
import type { ExtraProofs } from '#libs/guests';
import { planName } from '#libs/plans';
import type { Instant } from '#libs/runtime';
import type { GuestCall } from './guest-call.js';

/** For the partial `portal/left`. */
export async function whatIsLeft(
  { language, site }: GuestCall,
  pass: Pass,
  now: Instant,
  proofs: ExtraProofs,
): Promise<object> {
  const inWords = await proofs.endInWords(site, pass, language);
  return {
    plan: planName(pass.plan, language),
    time: inWords ?? language.duration(endOf(pass, now) - now),
    until: !inWords && language.dateTime(endOf(pass, now), site.timeZone),
    data: pass.plan.dataMegabytes !== null && language.data(bytesLeft(pass)),
  };
}

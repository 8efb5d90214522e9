import { Injectable } from '@nestjs/common';
import { isGoodAt, Passes, Sessions, Slots, type Pass } from '#libs/access';
import type { Actor, SiteScope } from '#libs/authority';
import { GatewayWatch } from '#libs/gateways';
import type { MacAddress } from '#libs/inngate';
import { GuessGuard } from '#libs/logins';
import { memberIdOf } from '#libs/members';
import { Clock, DAY } from '#libs/runtime';
import { Sites, type Site } from '#libs/sites';
import { bad, good, remedyNeeds, warn, type Answer, type Cause, type Remedy } from './answer.js';
import { Blocks } from './blocks.js';
import { PassCare } from './pass-care.js';
import { adviceOn } from './reasons.js';
import { passStanding, span } from './standings.js';
import { Tries, type Try } from './tries.js';

/** Who asks, and at which site if they have chosen one. */
export interface Asker {
  actor: Actor;
  site?: Site;
}

type Diagnosis = Pick<Answer, 'causes' | 'tries'>;

const gravity = ['bad', 'warn', 'good'];
/** Refusals that were a matter of record. If the record no longer says so, they have been mended. */
const SETTLED_BY_RECORD = /^(voucher-(?!used)|member-|pass-|data-used-up|too-many-devices|swap-limit|throttled)/;

/** Works out why a guest cannot connect, from what Foyer has on record. It calls no gateway. */
@Injectable()
export class Diagnoses {
  constructor(
    private readonly passes: Passes,
    private readonly slots: Slots,
    private readonly sessions: Sessions,
    private readonly care: PassCare,
    private readonly tries: Tries,
    private readonly blocks: Blocks,
    private readonly guard: GuessGuard,
    private readonly watch: GatewayWatch,
    private readonly sites: Sites,
    private readonly clock: Clock,
  ) {}

  /** `standing` is what is wrong with the voucher, member or stay itself, and `siteIds` where it is good. */
  async ofHolder(asker: Asker, holder: string, standing?: Cause, siteIds: SiteScope = null): Promise<Diagnosis> {
    const { actor, site } = asker;
    const tries = await this.tries.ofHolder(actor, holder);
    const [last] = tries;
    const here = site ?? last?.site;
    const causes = [standing ?? (await this.ofPass(actor, await this.passes.latestOf(holder)))];
    if (here && !isGoodAt({ siteIds }, here.id))
      causes.push(bad('wrong-site', `It is not good at ${here.name}.`, { action: 'sell' }));
    if (last?.mac) causes.push(...(await this.againstDevice(actor, last.mac, last.site)));
    return this.conclude(actor, here, causes, tries);
  }

  async ofDevice({ actor, site }: Asker, mac: MacAddress): Promise<Diagnosis> {
    const tries = await this.tries.ofDevice(actor, mac);
    const slot = (await this.slots.ofDevice(mac)).find(({ siteId }) => actor.holdsAll([siteId]));
    const here = site ?? tries[0]?.site;
    const causes = await this.againstDevice(actor, mac, here);
    const holder = tries[0]?.holder;
    const pass = slot ? await this.passes.find(slot.passId) : holder ? await this.passes.latestOf(holder) : undefined;

    if (slot && (await this.sessions.isOnline(slot))) {
      causes.push(good('online', `It is online at ${(await this.sites.byId(slot.siteId)).name}.`));
    } else if (slot?.loggedOutAt) {
      causes.push(warn('sign-in-again', 'It was logged out. Ask the guest to open any website and sign in again.'));
    } else if (!slot && tries.length === 0 && causes.length === 0) {
      const words = 'It has not tried to sign in. Ask the guest to join the Wi-Fi and open any website, without a VPN.';
      causes.push(warn('unknown-device', words, ...(here ? [lookUp(here, mac)] : [])));
    }
    const standing = pass && (await this.ofPass(actor, pass));
    // A full pass is no obstacle to a device that has one of its places.
    if (standing && !(slot && standing.code === 'too-many-devices')) causes.push(standing);
    return this.conclude(actor, here, causes, tries);
  }

  private async ofPass(actor: Actor, pass: Pass | undefined): Promise<Cause> {
    if (!pass?.startedAt) return good('unused', 'Nothing stands in the way of its first login.');
    const slots = await this.slots.of(pass.id);
    const own = slots.filter(({ siteId }) => actor.holdsAll([siteId]));
    const cause = passStanding(pass, slots, own, this.clock.now());
    if (await this.care.concerns(actor, pass)) return cause;
    return { ...cause, remedies: cause.remedies.filter(({ id }) => id !== pass.id) };
  }

  private async againstDevice(actor: Actor, mac: MacAddress, site: Site | undefined): Promise<Cause[]> {
    const blocks = await this.blocks.list(actor, { mac, site: site?.slug }, { limit: 5 });
    const causes = blocks.items.map(({ id, site: at, reason, createdBy }) => {
      const words = `The device ${mac} is blocked at ${at?.name ?? 'every site'} by ${createdBy}: “${reason}”.`;
      return actor.holdsAll(at && [at.id]) ? bad('blocked', words, { action: 'unblock', id }) : bad('blocked', words);
    });
    const waitMs = site ? await this.guard.waitMs({ site, device: { mac } }) : 0;
    if (waitMs === 0) return causes;
    const words = `After too many wrong tries, the device ${mac} must wait another ${span(waitMs)}.`;
    return [...causes, bad('throttled', words, { action: 'forgive-device', site: site?.slug, mac })];
  }

  private async conclude(actor: Actor, site: Site | undefined, found: Cause[], tries: Try[]): Promise<Diagnosis> {
    const now = this.clock.now();
    const causes = [...found];
    const health = site && (await this.watch.of(actor, [site])).get(site.id);
    if (site && health?.state === 'down') {
      const words = `The gateway of ${site.name} has been down for ${span(now - health.since)}, so nobody can sign in there.`;
      causes.push(bad('gateway-down', `${words} ${health.detail}`, { action: 'check-gateway', site: site.slug }));
    }
    const [last] = tries;
    if (last?.reason && last.at > now - DAY && !causes.some(({ code }) => code === last.reason)) {
      const isMended = SETTLED_BY_RECORD.test(last.reason) && causes.length > 0;
      if (!isMended) causes.push(lastFailure(last, last.reason, now));
    }
    if (causes.length === 0)
      causes.push(good('ready', 'Nothing stands in its way. Ask the guest to open any website.'));
    const isBarred = causes.some(({ tone }) => tone === 'bad');
    const told = causes.filter(({ code, tone }) => !isBarred || tone !== 'good' || code === 'online');
    const allowed = told.map((cause) => ({
      ...cause,
      remedies: cause.remedies.filter(({ action }) => actor.may(remedyNeeds[action])),
    }));
    return { causes: allowed.sort((a, b) => gravity.indexOf(a.tone) - gravity.indexOf(b.tone)), tries };
  }
}

const lookUp = ({ slug }: Site, mac: MacAddress): Remedy => ({ action: 'look-up-device', site: slug, mac });

function lastFailure({ at, site, holder, words, cause }: Try, reason: string, now: number): Cause {
  const what = `The last try, ${span(now - at)} ago at ${site.name}, failed: ${words}.`;
  const memberId = reason === 'wrong-credentials' ? memberIdOf(holder ?? '') : undefined;
  if (memberId) return warn(reason, `${what} The name was right.`, { action: 'reset-password', id: memberId });
  const remedies: Remedy[] = reason.startsWith('gateway-') ? [{ action: 'check-gateway', site: site.slug }] : [];
  return warn(reason, [what, cause, adviceOn(reason)].filter(Boolean).join(' '), ...remedies);
}

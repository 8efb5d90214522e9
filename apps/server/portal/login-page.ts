import { Injectable } from '@nestjs/common';
import type { Refusal, Visit } from '#libs/access';
import { LoginMethods, Visits, type Form, type Step } from '#libs/logins';
import type { GuestCall } from './guest-call.js';
import { gather, PortalLinks } from './portal-links.js';

export interface FormState {
  sid?: string;
  /** Unknown while the gateway does not answer. */
  visit?: Visit;
  refusal?: Refusal;
  /** What to put back in the fields. A template never shows a password. */
  typed?: Form;
}

const NEEDS_A_NEW_SID = ['missing-sid', 'stale-sid'];

/** The hotel's form, with one plain form for each method on offer where the device stands. */
@Injectable()
export class LoginPage {
  constructor(
    private readonly methods: LoginMethods,
    private readonly visits: Visits,
    private readonly links: PortalLinks,
  ) {}

  async show(call: GuestCall, { sid, visit, refusal, typed = {} }: FormState): Promise<void> {
    if (refusal && NEEDS_A_NEW_SID.includes(refusal.reason)) return this.showWayBack(call, refusal);
    const { site, look, language } = call;
    const links = visit ? (await gather(this.links.onForm, call, visit)).flat() : [];
    const remedy = visit && refusal && (await gather(this.links.remedies, call, { visit, refusal })).find(Boolean);
    const offered = this.methods.offeredAt(site, visit?.device.locationIndex);
    const tried = offered.find((name) => name === typed.method);
    const data = {
      sid,
      visit: visit && this.visits.sign(visit),
      action: `/login/${site.slug}`,
      welcome: language.pick(look.welcome, site.language),
      termsHref: call.path('/terms', { sid }),
      method: tried,
      // The form that the guest is using comes first, next to the words about it.
      methods: offered
        .toSorted((a, b) => Number(b === tried) - Number(a === tried))
        .map((name) => ({
          name,
          typed: name === tried ? typed : {},
          isWrong: name === tried && refusal && !refusal.details.outage,
          links: links.filter(({ method }) => method === name),
        })),
      links: links.filter(({ method }) => !method),
      remedy,
    };
    const ownValues = data.visit && visit && !tried && !refusal ? [data.visit, visit.sid] : [];
    const options = { here: call.path('', { sid }), lean: !remedy, ownValues };
    if (refusal) call.refuse(refusal, 'login', data, options);
    else call.show('login', data, options);
  }

  showStep(call: GuestCall, visit: Visit, { name, data, language, refusal }: Step): void {
    call.learnLanguage(language);
    const form = {
      sid: visit.sid,
      visit: this.visits.sign(visit),
      action: `/login/${call.site.slug}`,
      method: call.fields.method,
    };
    const page = { ...form, ...(typeof data === 'function' ? data(call.language) : data) };
    if (refusal) call.refuse(refusal, `steps/${name}`, page);
    else call.show(`steps/${name}`, page);
  }

  /** A button, never a redirect: a gateway that is set up wrongly would otherwise bounce the guest to and fro for ever. */
  showWayBack(call: GuestCall, refusal: Refusal): void {
    const { language, site } = call;
    call.refuse(
      refusal,
      'message',
      { title: language.say('login.title'), href: site.gateway.loginUrl, label: language.say('login.start') },
      { lean: true },
    );
  }
}

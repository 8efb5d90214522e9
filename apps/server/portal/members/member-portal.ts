import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Admissions, Refusal, type Visit } from '#libs/access';
import type { MacAddress } from '#libs/inngate';
import { Visits } from '#libs/logins';
import { Mail } from '#libs/mail';
import { MIN_PASSWORD_LENGTH, SelfAdmissions, SIGN_UP, SignUpRules } from '#libs/member-self-service';
import type { Member } from '#libs/members';
import { Malformed, NotFound } from '#libs/problems';
import { Log } from '#libs/runtime';
import { methodsAt } from '#libs/sites';
import type { GuestCall } from '../guest-call.js';
import { GuestPages } from '../guest-pages.js';
import { LoginPage } from '../login-page.js';
import { inTime } from '../patience.js';
import { PortalLinks, type Link } from '../portal-links.js';
import { Tickets, type HeldTicket } from '../tickets.js';

/** What the members' own pages share: the links that lead to them, knowing the device, and putting it online. */
@Injectable()
export class MemberPortal {
  constructor(
    private readonly pages: GuestPages,
    private readonly loginPage: LoginPage,
    private readonly tickets: Tickets,
    private readonly visits: Visits,
    private readonly admissions: Admissions,
    private readonly selfAdmissions: SelfAdmissions,
    private readonly rules: SignUpRules,
    private readonly mail: Mail,
    private readonly log: Log,
    links: PortalLinks,
  ) {
    if (!mail.isAvailable) return;
    links.onForm.push((call, visit) => this.linksOnForm(call, visit));
    links.onStatus.push((call, ticket) => this.linksOnStatus(call, ticket));
  }

  /** Without a mail server these pages do not exist. */
  async open(reply: FastifyReply): Promise<GuestCall> {
    if (!this.mail.isAvailable) throw new NotFound('page');
    const call = await this.pages.open(reply);
    if (call.isMalformed) throw new Malformed('A field is repeated or too long.');
    return call;
  }

  /** The device, by its SID or its ticket. When it is unknown the guest has been answered, and this gives nothing. */
  async visit(call: GuestCall): Promise<Visit | undefined> {
    const { site, address, fields } = call;
    const ticket = fields.sid ? undefined : await this.tickets.read(call);
    const visit = ticket
      ? await this.admissions.visitFor(site, ticket.mac, address)
      : await this.visits.identify(site, { sid: fields.sid, signed: fields.visit, address });
    if (!(visit instanceof Refusal)) {
      if (!methodsAt(site, visit.device.locationIndex).member) throw new NotFound('page');
      return visit;
    }
    this.loginPage.showWayBack(call, visit);
    return undefined;
  }

  /** What a page needs for its forms and links to go on with the same device. */
  carry(call: GuestCall, visit: Visit): Record<'sid' | 'visit' | 'back' | 'termsHref' | 'resetHref', string> {
    const { sid } = visit;
    return {
      sid,
      visit: this.visits.sign(visit),
      back: call.path('', { sid }),
      termsHref: call.path('/terms', { sid }),
      resetHref: call.path('/member/reset', { sid }),
    };
  }

  /** Shows views/portal/members/<page>.hbs, whose forms post to addresses under `action`. */
  show(call: GuestCall, page: string, data: object, refusal?: Refusal, here?: string): void {
    const filled = { ...data, action: `/login/${call.site.slug}/member`, minLength: MIN_PASSWORD_LENGTH };
    if (refusal) call.refuse(refusal, `members/${page}`, filled, { here });
    else call.show(`members/${page}`, filled, { here });
  }

  /** Ends on the status page, or else says that the password is saved and why the device is not online. */
  async finish(call: GuestCall, member: Member, mac: MacAddress | undefined): Promise<void> {
    const admission = mac && (await inTime(call, this.selfAdmissions.asMember(call, member, mac), this.log));
    if (admission && !(admission instanceof Refusal))
      return this.tickets.sendToStatus(call, admission, { earned: true });
    const { language, site } = call;
    call.show('message', {
      title: language.say('member.saved.title'),
      intro: language.say('member.saved.intro', { username: member.username }),
      notice: admission && admission.reason !== 'device-not-seen' && call.words(admission, 'member'),
      href: site.gateway.loginUrl,
      label: language.say('login.start'),
    });
  }

  private async linksOnForm(call: GuestCall, { site, device, sid }: Visit): Promise<Link[]> {
    if (!methodsAt(site, device.locationIndex).member) return [];
    const pages = (await this.rules.offerAt(site)) ? ['sign-up', 'reset'] : ['reset'];
    return pages.map((page) => ({
      method: 'member',
      href: call.path(`/member/${page}`, { sid }),
      label: call.language.say(`member.${page}.link`),
    }));
  }

  private linksOnStatus(call: GuestCall, { pass, token }: HeldTicket): Link[] {
    const page = { member: 'account', [SIGN_UP]: 'code' }[pass.method];
    if (!page) return [];
    return [{ href: call.path(`/member/${page}`, { ticket: token }), label: call.language.say(`member.${page}.link`) }];
  }
}

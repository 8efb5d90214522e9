import { Controller, Get, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { isLive, Refusal } from '#libs/access';
import { AddedDevices, ExtraProofs, OwnDevices, PassTopUps, PublicAddresses, SwapQuota } from '#libs/guests';
import type { Holding } from '#libs/guests';
import { Clock, Log } from '#libs/runtime';
import { Vouchers } from '#libs/vouchers';
import type { GuestCall } from '../guest-call.js';
import { GuestPages } from '../guest-pages.js';
import { LoginPage } from '../login-page.js';
import { inTime } from '../patience.js';
import { gather, PortalLinks } from '../portal-links.js';
import { Tickets, type HeldTicket } from '../tickets.js';
import { whatIsLeft } from '../what-is-left.js';
import { describeDevice } from './device-words.js';

const deeds = ['removed', 'added', 'topped-up', 'public-ip'] as const;
type Deed = (typeof deeds)[number];

interface Opened extends Holding {
  call: GuestCall;
  ticket: HeldTicket;
  /** Strangers hold the pass together, so none of them may see or change the others' part in it. */
  isShared: boolean;
}

/** The guest's page: what is left of a pass, its devices, and what its holder can do about either. */
@Controller('login/:site/manage')
export class GuestPageController {
  constructor(
    private readonly pages: GuestPages,
    private readonly loginPage: LoginPage,
    private readonly tickets: Tickets,
    private readonly links: PortalLinks,
    private readonly devices: OwnDevices,
    private readonly added: AddedDevices,
    private readonly topUps: PassTopUps,
    private readonly addresses: PublicAddresses,
    private readonly quota: SwapQuota,
    private readonly proofs: ExtraProofs,
    private readonly vouchers: Vouchers,
    private readonly clock: Clock,
    private readonly log: Log,
  ) {
    links.onStatus.push((call, { token }) => [
      { href: call.path('/manage', { ticket: token }), label: call.language.say('manage.link') },
    ]);
  }

  @Get()
  async page(@Res() reply: FastifyReply): Promise<void> {
    const opened = await this.open(reply);
    if (opened) await this.show(opened);
  }

  @Get('remove')
  async askToRemove(@Res() reply: FastifyReply): Promise<void> {
    const opened = await this.open(reply);
    if (opened) await this.showRemoval(opened);
  }

  @Post('remove')
  remove(@Res() reply: FastifyReply): Promise<void> {
    return this.act(reply, 'removed', (opened) => this.devices.remove(opened, opened.call.fields));
  }

  @Post('add')
  add(@Res() reply: FastifyReply): Promise<void> {
    return this.act(reply, 'added', (opened) => this.added.add(opened, opened.call.fields.mac ?? ''));
  }

  @Post('top-up')
  topUp(@Res() reply: FastifyReply): Promise<void> {
    return this.act(reply, 'topped-up', (opened) => this.topUps.topUp(opened, opened.call.fields.code ?? ''));
  }

  @Post('public-ip')
  publicIp(@Res() reply: FastifyReply): Promise<void> {
    return this.act(reply, 'public-ip', (opened) => this.addresses.request(opened));
  }

  /** Answers by itself, and gives nothing, unless the ticket was earned and its pass is live. */
  private async open(reply: FastifyReply): Promise<Opened | void> {
    const call = await this.pages.open(reply);
    const ticket = await this.tickets.read(call);
    if (!ticket) return this.loginPage.showWayBack(call, new Refusal('stale-link'));
    const { pass, mac, token } = ticket;
    if (!isLive(pass, this.clock.now())) return call.redirect(call.path('/status', { ticket: token }));
    if (!ticket.earned) return call.redirect(call.path('/confirm', { ticket: token }));
    const isShared = await this.vouchers.isShared(pass);
    return { call, ticket, isShared, site: call.site, pass, device: { mac }, address: call.address };
  }

  private async act(
    reply: FastifyReply,
    deed: Deed,
    work: (opened: Opened) => Promise<Refusal | undefined>,
  ): Promise<void> {
    const opened = await this.open(reply);
    if (!opened) return;
    if (opened.isShared && deed !== 'public-ip')
      return this.show(opened, { deed, refusal: new Refusal('not-offered') });
    const { call, ticket } = opened;
    const refusal = await inTime(call, work(opened), this.log);
    if (refusal) return deed === 'removed' ? this.showRemoval(opened, refusal) : this.show(opened, { deed, refusal });
    const removedItself = deed === 'removed' && !(await this.tickets.read(call))?.earned;
    const [path, done] = removedItself ? ['/status'] : ['/manage', deed];
    call.redirect(call.path(path, { ticket: ticket.token, done }));
  }

  private async show(opened: Opened, failed?: { deed: Deed; refusal: Refusal }): Promise<void> {
    const { call, ticket, pass, isShared } = opened;
    const here = call.path('/manage', { ticket: ticket.token });
    const done = !failed && deeds.find((deed) => deed === call.fields.done);
    const devices = isShared ? [] : await this.devices.of(pass);
    const overQuota = await this.quota.refusal(opened);
    const data = {
      ticket: ticket.token,
      action: `/login/${call.site.slug}/manage`,
      notice: done && call.language.say(`manage.done.${done}`),
      left: await whatIsLeft(call, pass, this.clock.now(), this.proofs),
      isShared,
      places: { used: devices.length, devices: pass.plan.devices },
      devices: devices.reverse().map((device) => describeDevice(call, device, ticket.mac)),
      overQuota: overQuota && call.words(overQuota),
      mayTopUp: !isShared && this.topUps.isOffered(opened),
      mayGetPublicIp: await this.addresses.isOffered(opened),
      failed: failed?.deed,
      typed: failed ? call.fields : {},
      links: (await gather(this.links.onStatus, call, ticket)).flat().filter(({ href }) => href !== here),
      statusHref: call.path('/status', { ticket: ticket.token }),
    };
    // `method` chooses the wording of a refusal that is about the added device rather than this one.
    if (failed) call.refuse(failed.refusal, 'guests/page', { ...data, method: failed.deed }, { here });
    else call.show('guests/page', data, { here });
  }

  private async showRemoval(opened: Opened, refusal?: Refusal): Promise<void> {
    const { call, ticket, pass } = opened;
    const back = call.path('/manage', { ticket: ticket.token });
    const device = opened.isShared ? undefined : await this.devices.named(pass, call.fields);
    if (!device) return call.redirect(back);
    const data = {
      ticket: ticket.token,
      action: `/login/${call.site.slug}/manage/remove`,
      device: describeDevice(call, device, ticket.mac),
      swapsPerDay: call.site.knownDevices.swapsPerDay,
      extraProof: await this.proofs.partial(opened),
      back,
    };
    if (refusal) call.refuse(refusal, 'guests/remove', data);
    else call.show('guests/remove', data);
  }
}

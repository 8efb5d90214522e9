import { Controller, Post, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { DeviceLimit, Refusal } from '#libs/access';
import { ExtraProofs, OwnDevices, SwapQuota, Swaps, type SwapOffer } from '#libs/guests';
import { Visits } from '#libs/logins';
import { Log } from '#libs/runtime';
import type { GuestCall } from '../guest-call.js';
import { GuestPages } from '../guest-pages.js';
import { LoginPage } from '../login-page.js';
import { inTime } from '../patience.js';
import { PortalLinks } from '../portal-links.js';
import { forgetScannedCode } from '../scanned-code.js';
import { Tickets } from '../tickets.js';
import { describeDevice } from './device-words.js';

@Controller('login/:site')
export class SwapController {
  constructor(
    private readonly pages: GuestPages,
    private readonly loginPage: LoginPage,
    private readonly tickets: Tickets,
    private readonly visits: Visits,
    private readonly swaps: Swaps,
    quota: SwapQuota,
    private readonly devices: OwnDevices,
    private readonly proofs: ExtraProofs,
    private readonly log: Log,
    links: PortalLinks,
  ) {
    links.remedies.push(async (call, { visit, refusal }) => {
      const offer = refusal instanceof DeviceLimit && (await swaps.offer(visit, refusal));
      if (!offer) return undefined;
      const overQuota = await quota.refusal(offer);
      const data = overQuota ? { overQuota: call.words(overQuota) } : await this.choices(call, offer);
      return { partial: 'portal/guests/swap-offer', data };
    });
  }

  @Post('swap')
  async swap(@Res() reply: FastifyReply): Promise<void> {
    const call = await this.pages.open(reply);
    const { fields, address } = call;
    const { sid } = fields;
    const visit = await this.visits.identify(call.site, { sid, signed: fields.visit, address });
    if (visit instanceof Refusal) return this.loginPage.show(call, { sid, refusal: visit });
    const offer = await this.swaps.recall(visit, fields.proof);
    if (!offer) return this.loginPage.show(call, { sid, visit, refusal: new Refusal('sign-in-again') });
    call.learnLanguage(offer.language);

    const login = await inTime(call, this.swaps.confirm(offer, fields), this.log);
    if (!(login instanceof Refusal)) {
      forgetScannedCode(call);
      return this.tickets.sendToStatus(call, login, { earned: true });
    }
    if (['stale-sid', 'swap-limit'].includes(login.reason))
      return this.loginPage.show(call, { sid, visit, refusal: login });
    call.refuse(login, 'guests/swap', { sid, visit: this.visits.sign(visit), ...(await this.choices(call, offer)) });
  }

  private async choices(call: GuestCall, offer: SwapOffer): Promise<object> {
    const devices = (await this.devices.of(offer.pass)).filter(({ mac }) => mac !== offer.device.mac);
    return {
      swapAction: `/login/${call.site.slug}/swap`,
      proof: offer.proof,
      devices: devices.map((device) => describeDevice(call, device, offer.device.mac)),
      chosen: (devices.find(({ handle }) => handle === call.fields.device) ?? devices[0])?.handle,
      extraProof: await this.proofs.partial(offer),
    };
  }
}

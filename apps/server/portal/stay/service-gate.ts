import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Refusal } from '#libs/access';
import { NotFound } from '#libs/problems';
import { Residents, type Purpose } from '#libs/room-login';
import {
  ExtraProof,
  Follower,
  needsSurname,
  PmsLink,
  pmsRefusal,
  PmsServices,
  StayBook,
  type Resident,
} from '#libs/stays';
import { PortalLinks } from '../portal-links.js';
import { StayTickets, type StayCall } from './stay-tickets.js';

/** Each service's page, and the setting that switches it on. */
const switches = { messages: 'messages', bill: 'bill', 'check-out': 'expressCheckOut' } as const;
export type Service = keyof typeof switches;

export interface ServiceCall extends StayCall {
  resident: Resident;
  frame: StayCall['frame'] & { proof: string; action: string };
  /** This page's own address. */
  here: string;
}

/** Stands before the PMS's services, and asks for the departure date. A right answer holds for a quarter of an hour. */
@Injectable()
export class ServiceGate {
  constructor(
    private readonly tickets: StayTickets,
    private readonly link: PmsLink,
    private readonly book: StayBook,
    private readonly follower: Follower,
    private readonly extraProof: ExtraProof,
    private readonly residents: Residents,
    private readonly services: PmsServices,
    links: PortalLinks,
  ) {
    links.onStatus.push(async (call, { pass, token }) => {
      if (pass.method !== 'room') return [];
      const settings = await link.settings(call.site);
      return Object.entries(switches)
        .filter(([, setting]) => settings[setting])
        .map(([service]) => ({
          href: call.path(`/${service}`, { ticket: token }),
          label: call.language.say(`stay.${service}.title`),
        }));
    });
  }

  async enter(reply: FastifyReply, service: Service, serve: (visit: ServiceCall) => Promise<void>): Promise<void> {
    const visit = await this.tickets.open(reply);
    if (!visit) return;
    const { call, stay, who, frame } = visit;
    const { site, fields } = call;
    if (!(await this.link.settings(site))[switches[service]]) throw new NotFound('page');

    const purpose: Purpose = { name: 'services', site, mac: who.mac };
    const action = `/login/${site.slug}/${service}`;
    const addressWith = (proof?: string): string => call.path(`/${service}`, { ticket: frame.ticket, proof });
    let refusal: Refusal | undefined;
    try {
      const proof = this.residents.read(purpose, fields.proof);
      const resident = proof?.stayId === stay.id ? await this.residents.recall(site, proof) : undefined;
      if (resident && fields.proof) {
        const here = addressWith(fields.proof);
        return await serve({ ...visit, resident, here, frame: { ...frame, action, proof: fields.proof } });
      }
      const proved = call.request.method === 'POST' ? await this.prove(visit, service) : undefined;
      if (proved instanceof Refusal) refusal = proved;
      else if (proved) return call.redirect(addressWith(this.residents.sign(purpose, proved)));
    } catch (error) {
      refusal = pmsRefusal(error);
    }

    const title = call.language.say(`stay.${service}.title`);
    const data = { ...frame, action, title, asksSurname: needsSurname(await this.book.guestsOf(stay)) };
    if (refusal) call.refuse(refusal, 'stay/confirm', data, { here: addressWith() });
    else call.show('stay/confirm', data, { here: addressWith() });
  }

  private async prove(
    { call: { site, fields }, stay: known, who }: StayCall,
    service: Service,
  ): Promise<Resident | Refusal> {
    const { stay, guests } = await this.follower.follow(site, known);
    if (guests.length === 0) return new Refusal('pass-ended');
    const guest = await this.extraProof.identify(stay, guests, who, fields, 'departure');
    if (guest instanceof Refusal) return guest;
    await this.services.record(who, { site, stay, guest }, `stay.${service}-opened`);
    return { site, stay, guest };
  }
}

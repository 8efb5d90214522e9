import { Injectable } from '@nestjs/common';
import { Refusal } from '#libs/access';
import { ExtraProofs } from '#libs/guests';
import { ExtraProof, PmsLink, StayBook } from '#libs/stays';

/** Has the guest's page ask for the site's extra proof before a room guest swaps or removes a device. */
@Injectable()
export class SwapProof {
  constructor(proofs: ExtraProofs, link: PmsLink, book: StayBook, extraProof: ExtraProof) {
    proofs.add('room', {
      partial: async (site) =>
        (await link.settings(site)).extraProof === 'departure' ? 'portal/stay/departure' : undefined,
      check: async (site, pass, device, form) => {
        const stay = await book.openFor(pass);
        return stay ? extraProof.check(site, stay, await book.guestsOf(stay), device, form) : new Refusal('pass-ended');
      },
      endInWords: async (site, language) => {
        const { extraProof: asked, messages, bill, expressCheckOut } = await link.settings(site);
        const isSecret = asked === 'departure' || messages || bill || expressCheckOut;
        return isSecret ? language.say('stay.until-check-out') : undefined;
      },
    });
  }
}

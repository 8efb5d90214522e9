import { Injectable } from '@nestjs/common';
import { Looks, picturePath } from '#libs/brands';
import { Language, MEGABYTE } from '#libs/languages';
import { planName } from '#libs/plans';
import { giveWay, MINUTE, Settings } from '#libs/runtime';
import type { Site } from '#libs/sites';
import type { IssuedVoucher } from '#libs/vouchers';
import type { Slip, Wording } from './slip.js';

export type Printable = IssuedVoucher & { number?: number };

/** Puts vouchers into a hotel's look and a guest's language. */
@Injectable()
export class Slips {
  constructor(
    private readonly looks: Looks,
    private readonly settings: Settings,
  ) {}

  async of(site: Site, vouchers: Printable[], languageCode = site.language): Promise<Slip[]> {
    const { qrOf } = await import('./qr.js');
    const { colour, logoId } = await this.looks.of(site);
    const language = Language.of(languageCode);
    const look = { lang: language.code, direction: language.direction, colour, logo: logoId && picturePath(logoId) };
    const slips: Slip[] = [];
    for (const voucher of vouchers) {
      const wording = this.wording(site, voucher, language);
      slips.push({ ...wording, ...look, qr: { ...qrOf(wording.link), label: language.say('voucher.slip.qr') } });
      // A QR code takes milliseconds to work out.
      await giveWay();
    }
    return slips;
  }

  wording(site: Site, { code, plan, validFrom, redeemBy, isShared, number }: Printable, language: Language): Wording {
    const when = (at: number): string => language.dateTime(at, site.timeZone);
    const terms = [
      language.duration(plan.durationMinutes * MINUTE),
      language.say('voucher.slip.devices', { devices: plan.devices }),
      ...(plan.dataMegabytes === null ? [] : [language.data(plan.dataMegabytes * MEGABYTE)]),
    ];
    const dates = [
      validFrom !== null && language.say('voucher.slip.valid-from', { from: when(validFrom) }),
      redeemBy !== null &&
        language.say(`voucher.slip.${isShared ? 'valid-until' : 'redeem-by'}`, { until: when(redeemBy) }),
    ];
    return {
      hotel: site.name,
      plan: planName(plan, language),
      terms: isShared ? '' : terms.join(' · '),
      codeLabel: language.say('voucher.slip.code'),
      code,
      link: `${this.settings.publicUrl}/login/${site.slug}?code=${encodeURIComponent(code)}`,
      how: language.say('voucher.slip.how'),
      dates: dates.filter((line) => line !== false),
      serial: number === undefined || isShared ? '' : `#${number}`,
    };
  }
}

import { DateTime } from 'luxon';
import type { AuditEntry } from '#libs/audit';
import type { Letter } from '#libs/mail';
import type { Site } from '#libs/sites';

const MAX_LISTED = 50;

export interface Alert {
  site: Site;
  entry: AuditEntry;
}

function wordsFor({ action, reason, details }: AuditEntry): { headline: string; detail: string } {
  const fact = (name: string): string => String((details?.[name] as string | number | undefined) ?? '');
  switch (action) {
    case 'gateway.down':
      return { headline: 'the gateway is down', detail: `Guests cannot log in. ${fact('detail')}` };
    case 'gateway.up':
      return { headline: 'the gateway is back', detail: 'Guests can log in again.' };
    case 'gateway.certificate-changed':
      return {
        headline: "the gateway's certificate changed",
        detail: `It now shows ${fact('presented')}. Foyer sends it nothing until an owner confirms that fingerprint.`,
      };
    case 'room-charge.unknown':
      return {
        headline: 'a room charge needs settling',
        detail: `The PMS has not confirmed ${fact('reference')}. See Room charges in the admin pages.`,
      };
    default:
      return {
        headline: `${reason === 'free-passes' ? 'free passes' : 'failed logins'} have jumped`,
        detail: `There were ${fact('count')} within ${fact('withinMinutes')} minutes.`,
      };
  }
}

function paragraph({ site, entry }: Alert): string {
  const { headline, detail } = wordsFor(entry);
  const time = DateTime.fromMillis(entry.at, { zone: site.timeZone, locale: 'en-GB' }).toFormat('d MMM HH:mm');
  return `${site.name}, ${time} local time: ${headline}. ${detail}`.trim();
}

/** One letter for all that has happened since the last. */
export function alertLetter(first: Alert, others: Alert[], publicUrl: string): Letter {
  const alerts = [first, ...others];
  const unlisted = alerts.length - MAX_LISTED;
  const atOneSite = others.every(({ site }) => site.id === first.site.id);
  return {
    subject: `${first.site.name}: ${wordsFor(first.entry).headline}${others.length > 0 ? ` (and ${others.length} more)` : ''}`,
    paragraphs: [
      ...alerts.slice(0, MAX_LISTED).map(paragraph),
      ...(unlisted > 0 ? [`The audit log has ${unlisted} more.`] : []),
    ],
    button: { label: 'Open Foyer', url: `${publicUrl}/admin${atOneSite ? `/sites/${first.site.slug}` : ''}` },
    notes: ['An owner chooses who gets these messages, under Alerts in the admin pages.'],
  };
}

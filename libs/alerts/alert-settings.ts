import { z } from 'zod';
import type { Section } from '#libs/preferences';
import { field } from '#libs/problems';

/** The audit actions that can be mailed. */
export const alertEvents = {
  'gateway.down': 'A gateway is down',
  'gateway.up': 'A gateway is back',
  'gateway.certificate-changed': "A gateway's certificate changed",
  'site.surge': 'Failed logins or free passes at a site jump',
  'room-charge.unknown': 'A room charge needs settling',
} as const;
export type AlertEvent = keyof typeof alertEvents;
export const alertEventNames = Object.keys(alertEvents) as AlertEvent[];

const distinct = <T>(list: T[]): T[] => [...new Set(list)];
const recipients = z.array(field.email).max(20).overwrite(distinct);
const events = z.array(z.enum(alertEventNames)).overwrite(distinct);

export const alertSettings = z.object({ recipients: recipients.default([]), events: events.default(alertEventNames) });
export type AlertSettings = z.output<typeof alertSettings>;

export const alertChanges = z.strictObject({ recipients, events }).partial();
export type AlertChanges = z.output<typeof alertChanges>;

export const alertSection: Section<AlertSettings> = {
  name: 'alerts',
  schema: alertSettings,
  changedBy: 'chain.manage',
};

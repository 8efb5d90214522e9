import { z } from 'zod';
import { FORBIDDEN_HOST, isForbiddenHost } from '#libs/addresses';
import { field } from '#libs/problems';

/** The audit actions that a webhook can ask for. */
export const webhookEvents = {
  'login.succeeded': 'A device got online',
  'login.failed': 'A login was refused',
  logout: 'A guest logged out',
  'member.signed-up': 'A guest signed up as a member',
  'sale.created': 'A sale was made',
  'sale.refunded': 'A sale was refunded',
  'sale.voided': 'A sale was voided',
  'stay.started': "A room's guest logged in for the first time",
  'stay.ended': 'A stay ended',
  'room-charge.posted': 'A charge was posted to a room',
  'room-charge.unknown': 'A room charge needs settling',
  'gateway.down': 'A gateway stopped answering',
  'gateway.up': 'A gateway answers again',
  'gateway.certificate-changed': "A gateway's certificate changed",
  'site.surge': 'Failed logins or free passes at a site jumped',
} as const;
export type WebhookEvent = keyof typeof webhookEvents;
export const eventNames = Object.keys(webhookEvents) as WebhookEvent[];

const receiverUrl = field.webAddress.pipe(
  z
    .string()
    .refine((text) => !isForbiddenHost(new URL(text).hostname), FORBIDDEN_HOST)
    .refine(
      (text) => new URL(text).username + new URL(text).password === '',
      'Leave out the user name and password: the signature tells the receiver who is calling.',
    ),
);

const fields = {
  url: receiverUrl,
  events: z
    .array(z.enum(eventNames))
    .min(1, 'Choose at least one event.')
    .overwrite((events) => [...new Set(events)]),
  description: field.line(200).nullable(),
};

export const newWebhook = z.strictObject({ ...fields, description: fields.description.default(null) });
export type NewWebhook = z.output<typeof newWebhook>;

export const webhookChanges = z.strictObject({ ...fields, paused: z.boolean() }).partial();
export type WebhookChanges = z.output<typeof webhookChanges>;

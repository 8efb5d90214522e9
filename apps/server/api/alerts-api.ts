import { Body } from '@nestjs/common';
import { z } from 'zod';
import { alertChanges, Alerts, type AlertChanges, type AlertState } from '#libs/alerts';
import { Actor } from '#libs/authority';
import { Acting, Api, Operation } from './rest/index.js';

const alerts = z.object({
  recipients: z.array(z.string()),
  events: z.array(z.string()),
  mailAvailable: z.boolean().describe('False without FOYER_SMTP_URL, and then nothing is sent.'),
});

@Api()
export class AlertsApi {
  constructor(private readonly alerts: Alerts) {}

  @Operation('GET /alerts', {
    needs: 'chain.manage',
    summary: 'Read who gets alert mail, and about what',
    returns: alerts,
  })
  get(@Acting() actor: Actor): Promise<AlertState> {
    return this.alerts.state(actor);
  }

  @Operation('PATCH /alerts', {
    needs: 'chain.manage',
    summary: 'Change the alert mail',
    body: alertChanges,
    returns: alerts,
  })
  change(@Acting() actor: Actor, @Body() body: AlertChanges): Promise<AlertState> {
    return this.alerts.change(actor, body);
  }
}

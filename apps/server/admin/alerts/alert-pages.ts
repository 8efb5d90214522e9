import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { alertEvents, Alerts, alertSettings } from '#libs/alerts';
import { Actor } from '#libs/authority';
import { MAIL_UNAVAILABLE } from '#libs/mail';
import { field } from '#libs/problems';
import { Acting, AdminController, entered, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';

const addresses = z
  .string()
  .default('')
  .transform((text, context) => {
    const typed = text.split(/[\s,;]+/).filter(Boolean);
    const wrong = typed.find((address) => !field.email.safeParse(address).success);
    if (wrong) context.addIssue(`${wrong.slice(0, 100)} is not an e-mail address.`);
    return typed;
  });
const alertForm = z.object({ recipients: addresses, events: entered.list(alertSettings.shape.events) });
const events = Object.entries(alertEvents).map(([value, label]) => ({ value, label }));

@AdminController('alerts')
export class AlertPages {
  constructor(private readonly alerts: Alerts) {}

  @Get()
  @Needs('chain.manage')
  async show(@Acting() actor: Actor): Promise<Reply> {
    const state = await this.alerts.state(actor);
    return page('admin/alerts/form', {
      title: 'Alerts',
      events,
      unavailable: !state.mailAvailable && MAIL_UNAVAILABLE,
      values: { ...state, recipients: state.recipients.join('\n') },
    });
  }

  @Post()
  @Needs('chain.manage')
  save(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      alertForm,
      async (input) => {
        await this.alerts.change(actor, input);
        return redirect('/admin/alerts', 'The alerts are saved.');
      },
      () => this.show(actor),
    );
  }
}

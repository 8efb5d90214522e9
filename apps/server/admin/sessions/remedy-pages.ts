import { Param, Post } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { macField } from '#libs/gateways';
import { extraMinutes, PassCare, Tries } from '#libs/help-desk';
import { Acting, AdminController, entered, Form, Needs, Posted, redirect, type Reply } from '../shell/index.js';
import { wayBack } from './way-back.js';

const extension = z.object({ minutes: entered.number(extraMinutes) });
const device = z.object({ mac: macField });

/** The buttons of a session's page and of a search's answers. */
@AdminController()
export class RemedyPages {
  constructor(
    private readonly care: PassCare,
    private readonly tries: Tries,
  ) {}

  @Post('passes/:pass/extend')
  @Needs('guests.help')
  async extend(@Acting() actor: Actor, @Param('pass') id: string, @Posted() form: Form): Promise<Reply> {
    await this.care.extend(actor, id, form.read(extension).minutes);
    return redirect(wayBack(form), 'The time is added.');
  }

  @Post('passes/:pass/free-device')
  @Needs('guests.help')
  async freeDevice(@Acting() actor: Actor, @Param('pass') id: string, @Posted() form: Form): Promise<Reply> {
    await this.care.freeDevice(actor, id, form.read(device).mac);
    return redirect(wayBack(form), 'Its place is free for another device.');
  }

  @Post('sites/:site/forgive-device')
  @Needs('guests.help')
  async forgive(@Acting() actor: Actor, @Param('site') site: string, @Posted() form: Form): Promise<Reply> {
    await this.tries.forgive(actor, site, form.read(device).mac);
    return redirect(wayBack(form), 'The device can try again now.');
  }
}

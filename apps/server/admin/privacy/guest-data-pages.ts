import { Get, Post, type StreamableFile } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import { GuestData, guestReference, type GuestReference } from '#libs/privacy';
import { field, Invalid, NotFound } from '#libs/problems';
import { Stays } from '#libs/stays';
import { Acting, AdminController, download, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';

const searchForm = z.object({ by: z.enum(['member', 'email', 'room', 'stay', 'mac']), guest: field.line(254) });
type Search = z.output<typeof searchForm>;

const kinds: Record<string, string> = {
  members: 'Member account',
  stays: 'Stay',
  stayGuests: 'Names from the PMS',
  roomCharges: 'Room charges',
  passes: 'Passes',
  sessions: 'Sessions',
  rememberedDevices: 'Remembered devices',
  blockedDevices: 'Blocked devices, which stay blocked',
  sales: 'Sales',
  voucherNotes: 'Notes on vouchers',
  auditEntries: 'Audit entries',
};

function referenceOf({ by, guest }: Search): GuestReference {
  const { data, error } = guestReference.safeParse({ [by]: guest });
  if (error) throw new Invalid({ guest: error.issues[0]?.message ?? '' });
  return data;
}

/** The search is posted, which keeps the guest's name out of the browser's history and the proxy's log. */
@AdminController('privacy')
export class GuestDataPages {
  constructor(
    private readonly guests: GuestData,
    private readonly stays: Stays,
  ) {}

  @Get()
  @Needs('privacy.manage')
  blank(): Reply {
    return page('admin/privacy/find', { title: 'Privacy', values: { by: 'email' } });
  }

  @Post()
  @Needs('privacy.manage')
  find(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      searchForm,
      async (values) => page('admin/privacy/find', { title: 'Privacy', values, ...(await this.lookUp(actor, values)) }),
      () => this.blank(),
    );
  }

  @Post('export')
  @Needs('privacy.manage')
  async export(@Acting() actor: Actor, @Posted() form: Form): Promise<StreamableFile> {
    return download(
      'guest-data.json',
      'application/json',
      await this.guests.export(actor, referenceOf(form.read(searchForm))),
    );
  }

  @Post('erase')
  @Needs('privacy.manage')
  async erase(@Acting() actor: Actor, @Posted() form: Form): Promise<Reply> {
    const { offline } = await this.guests.erase(actor, referenceOf(form.read(searchForm)));
    return offline
      ? redirect('/admin/privacy', 'The guest is erased.')
      : redirect(
          '/admin/privacy',
          'The guest is erased. Their devices go offline as soon as the gateway answers.',
          'warn',
        );
  }

  private async lookUp(actor: Actor, search: Search): Promise<object> {
    if (search.by === 'room')
      return { searched: true, stays: (await this.stays.list(actor, { room: search.guest }, { limit: 100 })).items };
    const holdings = await this.guests.holdings(actor, referenceOf(search)).catch((error: unknown) => {
      throw error instanceof NotFound ? new Invalid({ guest: error.message }) : error;
    });
    const held = Object.entries(holdings).filter(([, count]) => count > 0);
    return { searched: true, held: held.map(([kind, count]) => ({ label: kinds[kind] ?? kind, count })) };
  }
}

import { Get, Post } from '@nestjs/common';
import { z } from 'zod';
import { newPassword, OwnAccount, SecondStep, SignInPolicy, Staff, type Confirmed } from '#libs/staff';
import { AdminController, Form, Needs, page, Posted, redirect, type Reply } from '../shell/index.js';
import { BeforeTwoSteps } from '../shell/staff-guard.js';
import { Visit, Visiting } from '../shell/visit.js';

const confirmation = z.object({ password: z.string().max(1000) });
const passwordChange = confirmation.extend({ newPassword });
const pairingSoFar = z.object({ pairing: z.string().default('') });
const pairingDone = confirmation.extend({ ...pairingSoFar.shape, code: z.string().max(50) });

const asking = ({ actor, token }: Visit, password: string): Confirmed => ({ actor: actor!, token, password });
const showCodes = (codes: string[]): Reply => page('admin/staff/recovery-codes', { title: 'Recovery codes', codes });

@AdminController('account')
export class AccountPages {
  constructor(
    private readonly account: OwnAccount,
    private readonly secondStep: SecondStep,
    private readonly policy: SignInPolicy,
    private readonly staff: Staff,
  ) {}

  @Get()
  @Needs('account.use')
  async show(@Visiting() visit: Visit): Promise<Reply> {
    const { person } = visit.session!;
    return page('admin/staff/account', {
      title: 'Your account',
      person: await this.staff.describe(person),
      codesLeft: person.recoveryDigests.length,
      rules: await this.policy.rules(),
    });
  }

  @Post('password')
  @Needs('account.use')
  changePassword(@Visiting() visit: Visit, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      passwordChange,
      async ({ password, newPassword }) => {
        await this.account.changePassword(asking(visit, password), newPassword);
        return redirect('/admin/account', 'Your password is changed, and you are signed out everywhere else.');
      },
      () => this.show(visit),
    );
  }

  @Get('two-steps')
  @Needs('account.use')
  @BeforeTwoSteps()
  pairingForm(@Visiting() visit: Visit): Promise<Reply> {
    return this.pairingPage(visit);
  }

  @Post('two-steps')
  @Needs('account.use')
  @BeforeTwoSteps()
  turnOn(@Visiting() visit: Visit, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      pairingDone,
      async ({ password, pairing, code }) =>
        showCodes(await this.account.turnOnTwoSteps(asking(visit, password), pairing, code)),
      () => this.pairingPage(visit, form.read(pairingSoFar).pairing),
    );
  }

  @Post('recovery-codes')
  @Needs('account.use')
  renewCodes(@Visiting() visit: Visit, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      confirmation,
      async ({ password }) => showCodes(await this.account.renewRecoveryCodes(asking(visit, password))),
      () => this.show(visit),
    );
  }

  @Post('two-steps/off')
  @Needs('account.use')
  turnOff(@Visiting() visit: Visit, @Posted() form: Form): Promise<Reply> {
    return form.submit(
      confirmation,
      async ({ password }) => {
        await this.account.turnOffTwoSteps(asking(visit, password));
        return redirect('/admin/account', 'Two-step sign-in is off.');
      },
      () => this.show(visit),
    );
  }

  private async pairingPage(visit: Visit, soFar?: string): Promise<Reply> {
    const { person } = visit.session!;
    if (person.sealedTotp || !person.passwordHash) return redirect('/admin/account');
    const { uri, secret, sealed } = this.secondStep.pairing(person, soFar);
    const svg = await (await import('qrcode')).toString(uri, { type: 'svg' });
    return page('admin/staff/two-steps', {
      title: 'Set up two-step sign-in',
      picture: `data:image/svg+xml;base64,${Buffer.from(svg).toString('base64')}`,
      secret: secret.replace(/.{4}(?!$)/g, '$& '),
      sealed,
    });
  }
}

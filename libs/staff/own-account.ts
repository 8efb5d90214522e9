import { Injectable } from '@nestjs/common';
import type { Actor } from '#libs/authority';
import { Database } from '#libs/database';
import { Passwords } from '#libs/passwords';
import { Conflict, found, Invalid } from '#libs/problems';
import { Throttle } from '#libs/throttle';
import { SecondStep } from './second-step.js';
import { NO_SECOND_STEP, StaffMember } from './staff-member.js';
import { StaffRoll } from './staff-roll.js';
import { limits, Tries } from './tries.js';

/** A person who asks from a session, and has typed their password again. */
export interface Confirmed {
  actor: Actor;
  token: string;
  password: string;
}

/** What people change about their own sign-in. Each change asks for the password, and ends their other sessions. */
@Injectable()
export class OwnAccount {
  constructor(
    private readonly db: Database,
    private readonly roll: StaffRoll,
    private readonly passwords: Passwords,
    private readonly secondStep: SecondStep,
    private readonly tries: Tries,
    private readonly throttle: Throttle,
  ) {}

  async changePassword(asking: Confirmed, newPassword: string): Promise<void> {
    const person = await this.confirm(asking);
    await this.store(asking, person, 'staff.password-set', { passwordHash: await this.passwords.hash(newPassword) });
  }

  /** Returns the recovery codes, this once. */
  async turnOnTwoSteps(asking: Confirmed, sealedTotp: string, code: string): Promise<string[]> {
    const person = await this.confirm(asking);
    if (person.sealedTotp) throw new Conflict('Two-step sign-in is already on.');
    const totpStep = this.secondStep.stepOf(person, sealedTotp, code);
    if (totpStep === undefined) throw new Invalid({ code: "This is not the app's code. Check the phone's clock too." });
    const { codes, recoveryDigests } = this.secondStep.newRecoveryCodes();
    await this.store(asking, person, 'staff.two-steps-on', { sealedTotp, totpStep, recoveryDigests });
    return codes;
  }

  async renewRecoveryCodes(asking: Confirmed): Promise<string[]> {
    const person = await this.confirm(asking);
    if (!person.sealedTotp) throw new Conflict('Two-step sign-in is off.');
    const { codes, recoveryDigests } = this.secondStep.newRecoveryCodes();
    await this.store(asking, person, 'staff.recovery-codes-made', { recoveryDigests });
    return codes;
  }

  async turnOffTwoSteps(asking: Confirmed): Promise<void> {
    await this.store(asking, await this.confirm(asking), 'staff.two-steps-off', NO_SECOND_STEP);
  }

  private async confirm({ actor, password }: Confirmed): Promise<StaffMember> {
    await this.tries.spend([limits.ownPassword, actor.id]);
    const person = found(await this.db.read.findOneBy(StaffMember, { id: actor.id }), 'member of staff');
    if (!(await this.passwords.verify(person.passwordHash, password))) {
      throw new Invalid({ password: 'This is not your password.' });
    }
    await this.db.write((tx) => this.throttle.forgive(tx, [limits.ownPassword, actor.id]));
    return person;
  }

  private store(
    { actor, token }: Confirmed,
    was: StaffMember,
    action: string,
    to: Partial<StaffMember>,
  ): Promise<void> {
    return this.db.write(async (tx) => {
      const { passwordHash, sealedTotp } = await this.roll.locked(tx, was.id);
      if (passwordHash !== was.passwordHash || sealedTotp !== was.sealedTotp) {
        throw new Conflict('Your account was changed meanwhile. Try again.');
      }
      await this.roll.setCredentials(tx, was.id, to, token);
      await this.roll.record(tx, actor, action, was);
    });
  }
}

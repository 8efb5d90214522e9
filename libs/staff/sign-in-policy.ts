import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import type { Actor } from '#libs/authority';
import { Preferences, type Section } from '#libs/preferences';
import type { StaffSession } from './staff-sessions.js';

export const signInRules = z.object({ requireTwoSteps: z.boolean() });
export type SignInRules = z.output<typeof signInRules>;

const section: Section<SignInRules> = {
  name: 'staff-sign-in',
  schema: z.object({ requireTwoSteps: z.boolean().default(false) }),
  changedBy: 'chain.manage',
};

@Injectable()
export class SignInPolicy {
  constructor(private readonly preferences: Preferences) {}

  rules(): Promise<SignInRules> {
    return this.preferences.get(section, null);
  }

  change(actor: Actor, rules: SignInRules): Promise<SignInRules> {
    return this.preferences.change(actor, section, null, rules);
  }

  /** With single sign-on, a second step is the identity provider's business. */
  async mustSetUpTwoSteps({ person, proof }: StaffSession): Promise<boolean> {
    return proof !== 'single-sign-on' && !person.sealedTotp && (await this.rules()).requireTwoSteps;
  }
}

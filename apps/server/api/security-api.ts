import { Body } from '@nestjs/common';
import { z } from 'zod';
import { Actor } from '#libs/authority';
import {
  providerInput,
  SignInPolicy,
  signInRules,
  SingleSignOn,
  type ProviderInput,
  type SignInRules,
} from '#libs/staff';
import { Acting, Api, Operation } from './rest/index.js';

const security = signInRules.extend({
  redirectUri: z.string().describe('What the identity provider must be told.'),
  provider: providerInput.omit({ clientSecret: true }).nullable(),
});
type Security = z.output<typeof security>;

@Api()
export class SecurityApi {
  constructor(
    private readonly policy: SignInPolicy,
    private readonly singleSignOn: SingleSignOn,
  ) {}

  @Operation('GET /security', { needs: 'chain.manage', summary: 'Read how staff sign in', returns: security })
  async get(@Acting() actor: Actor): Promise<Security> {
    const provider = await this.singleSignOn.view(actor);
    return { ...(await this.policy.rules()), provider, redirectUri: this.singleSignOn.redirectUri };
  }

  @Operation('PUT /security/rules', {
    needs: 'chain.manage',
    summary: 'Require two-step sign-in, or stop requiring it',
    body: signInRules,
    returns: security,
  })
  async setRules(@Acting() actor: Actor, @Body() body: SignInRules): Promise<Security> {
    await this.policy.change(actor, body);
    return this.get(actor);
  }

  @Operation('PUT /security/provider', {
    needs: 'chain.manage',
    summary: 'Set up single sign-on',
    body: providerInput,
    returns: security,
  })
  async connect(@Acting() actor: Actor, @Body() body: ProviderInput): Promise<Security> {
    await this.singleSignOn.connect(actor, body);
    return this.get(actor);
  }

  @Operation('DELETE /security/provider', { needs: 'chain.manage', summary: 'Turn single sign-on off' })
  disconnect(@Acting() actor: Actor): Promise<void> {
    return this.singleSignOn.disconnect(actor);
  }
}

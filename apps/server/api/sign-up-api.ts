import { Body, Param } from '@nestjs/common';
import { Actor } from '#libs/authority';
import { SignUpRules, signUpSettings, type SignUpSettings } from '#libs/member-self-service';
import { Sites } from '#libs/sites';
import { Acting, Api, Operation } from './rest/index.js';

const reading = { needs: 'members.view', returns: signUpSettings } as const;
const writing = { needs: 'members.manage', body: signUpSettings, returns: signUpSettings } as const;

@Api()
export class SignUpApi {
  constructor(
    private readonly rules: SignUpRules,
    private readonly sites: Sites,
  ) {}

  @Operation('GET /sign-up', { ...reading, summary: "Read the chain's settings for members' sign-up" })
  ofChain(@Acting() actor: Actor): Promise<SignUpSettings> {
    return this.rules.get(actor, undefined);
  }

  @Operation('PUT /sign-up', { ...writing, summary: "Set the chain's settings for members' sign-up" })
  setForChain(@Acting() actor: Actor, @Body() body: SignUpSettings): Promise<SignUpSettings> {
    return this.rules.set(actor, undefined, body);
  }

  @Operation('GET /sites/:site/sign-up', { ...reading, summary: "Read a site's settings for members' sign-up" })
  async ofSite(@Acting() actor: Actor, @Param('site') slug: string): Promise<SignUpSettings> {
    return this.rules.get(actor, await this.sites.get(actor, slug));
  }

  @Operation('PUT /sites/:site/sign-up', { ...writing, summary: "Set a site's settings for members' sign-up" })
  async setForSite(
    @Acting() actor: Actor,
    @Param('site') slug: string,
    @Body() body: SignUpSettings,
  ): Promise<SignUpSettings> {
    return this.rules.set(actor, await this.sites.get(actor, slug), body);
  }
}

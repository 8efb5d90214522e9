import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import type { Permission } from '#libs/authority';
import { Forbidden, Problem, Unauthenticated } from '#libs/problems';
import { Sites } from '#libs/sites';
import { SignInPolicy } from '#libs/staff';
import { Needs } from '../../http/needs.js';
import { Csrf } from './csrf.js';
import { readMultipart, Uploads } from './uploads.js';
import { Visits, type Visit } from './visit.js';

/** Open even to someone who must first set up two-step sign-in. */
export const BeforeTwoSteps = Reflector.createDecorator<void, true>({ transform: () => true });

@Injectable()
export class StaffGuard implements CanActivate {
  constructor(
    private readonly visits: Visits,
    private readonly csrf: Csrf,
    private readonly sites: Sites,
    private readonly policy: SignInPolicy,
    private readonly reflector: Reflector,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const needs = this.reflector.get(Needs, context.getHandler());
    if (!needs) throw new Forbidden('This page declares no permission, so nobody may open it.');

    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const visit = await this.visits.of(request, context.switchToHttp().getResponse());
    if (needs !== 'public') await this.admit(visit, needs, this.reflector.get(BeforeTwoSteps, context.getHandler()));
    if (request.method === 'GET' || request.method === 'HEAD') return true;

    if (request.isMultipart()) {
      request.body = await readMultipart(request, this.reflector.get(Uploads, context.getHandler()));
    }
    this.csrf.check(visit);
    return true;
  }

  private async admit(visit: Visit, needs: Permission, beforeTwoSteps = false): Promise<void> {
    if (!visit.actor || !visit.session) throw new Unauthenticated('Sign in first.');
    if (!beforeTwoSteps && (await this.policy.mustSetUpTwoSteps(visit.session))) {
      throw new Problem(403, 'two-steps-required', 'An owner requires two-step sign-in. Set it up to go on.');
    }
    visit.actor.require(needs);
    const { site } = visit.request.query as { site?: unknown };
    if (typeof site === 'string' && site) visit.site = await this.sites.get(visit.actor, site);
  }
}

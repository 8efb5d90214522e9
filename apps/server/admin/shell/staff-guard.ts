import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import type { Permission } from '#libs/authority';
import { Forbidden, Unauthenticated } from '#libs/problems';
import { Sites } from '#libs/sites';
import { Needs } from '../../http/needs.js';
import { Csrf } from './csrf.js';
import { readMultipart, Uploads } from './uploads.js';
import { Visits, type Visit } from './visit.js';

@Injectable()
export class StaffGuard implements CanActivate {
  constructor(
    private readonly visits: Visits,
    private readonly csrf: Csrf,
    private readonly sites: Sites,
    private readonly reflector: Reflector,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const needs = this.reflector.get(Needs, context.getHandler());
    if (!needs) throw new Forbidden('This page declares no permission, so nobody may open it.');

    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const visit = await this.visits.of(request, context.switchToHttp().getResponse());
    if (needs !== 'public') await this.admit(visit, needs);
    if (request.method === 'GET' || request.method === 'HEAD') return true;

    if (request.isMultipart()) {
      request.body = await readMultipart(request, this.reflector.get(Uploads, context.getHandler()));
    }
    this.csrf.check(visit);
    return true;
  }

  private async admit(visit: Visit, needs: Permission): Promise<void> {
    if (!visit.actor) throw new Unauthenticated('Sign in first.');
    visit.actor.require(needs);
    const { site } = visit.request.query as { site?: unknown };
    if (typeof site === 'string' && site) visit.site = await this.sites.get(visit.actor, site);
  }
}

import { Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import { ApiKeys } from '#libs/api-keys';
import { Unauthenticated } from '#libs/problems';
import { Needs } from '../../http/needs.js';

@Injectable()
export class KeyGuard implements CanActivate {
  constructor(
    private readonly keys: ApiKeys,
    private readonly reflector: Reflector,
  ) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const needs = this.reflector.get(Needs, context.getHandler());
    if (!needs || needs === 'public') return needs === 'public';

    const request = context.switchToHttp().getRequest<FastifyRequest>();
    const [, key] = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? '') ?? [];
    if (!key) throw new Unauthenticated('Send an API key in the header "Authorization: Bearer <key>".');
    request.actor = await this.keys.authenticate(key, request.ip);
    if (!request.actor) throw new Unauthenticated('This API key is unknown or revoked.');
    request.actor.require(needs);
    return true;
  }
}

import { createParamDecorator } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';
import type { Actor, Permission } from '#libs/authority';

declare module 'fastify' {
  interface FastifyRequest {
    /** Set by the guard of the admin pages or of the REST API. */
    actor?: Actor;
  }
}

/** What a route asks of its caller. The guards refuse a route that declares nothing; `public` must be said aloud. */
export const Needs = Reflector.createDecorator<Permission | 'public'>();

/** The staff member or key behind the request. */
export const Acting = createParamDecorator((_, context) => context.switchToHttp().getRequest<FastifyRequest>().actor);

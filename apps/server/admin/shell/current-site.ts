import { createParamDecorator } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';

/** The site that `?site=` names, or else the switcher's. Undefined means all of the person's sites. */
export const CurrentSite = createParamDecorator(
  (_, context) => context.switchToHttp().getRequest<FastifyRequest>().visit?.site,
);

/** For a page that makes sense only at one site: the person chooses one first, so `@CurrentSite` is never undefined. */
export const AtOneSite = Reflector.createDecorator<void, true>({ transform: () => true });

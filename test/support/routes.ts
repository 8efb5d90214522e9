import { RequestMethod } from '@nestjs/common';
import { ModulesContainer, Reflector } from '@nestjs/core';
import type { Permission } from '#libs/authority';
import { Spec, type OperationSpec } from '../../apps/server/api/rest/operation.js';
import { Needs } from '../../apps/server/http/needs.js';
import type { TestFoyer } from './foyer.js';

export interface Route {
  /** Such as `GET /admin/plans/:plan`. */
  name: string;
  verb: string;
  path: string;
  needs?: Permission | 'public';
  /** Only REST calls have one. */
  spec?: OperationSpec;
}

const FOR_STAFF = /^\/(admin|api)(\/|$)/;
const pathsOf = (target: object): string[] => [Reflect.getMetadata('path', target) ?? []].flat();

/** Every admin and REST route that the running server's controllers declare. */
export function staffRoutes(foyer: TestFoyer): Route[] {
  const reflector = new Reflector();
  const controllers = [...foyer.get(ModulesContainer).values()].flatMap(({ controllers }) => [...controllers.values()]);
  return controllers
    .flatMap(({ metatype }) =>
      Object.values(Object.getOwnPropertyDescriptors(metatype!.prototype)).flatMap(({ value: handler }) => {
        const verb = typeof handler === 'function' && RequestMethod[Reflect.getMetadata('method', handler)];
        if (!verb) return [];
        const [needs, spec] = [reflector.get(Needs, handler), reflector.get(Spec, handler)];
        return pathsOf(metatype!)
          .flatMap((start) => pathsOf(handler).map((end) => `/${start}/${end}`.replace(/\/+(?=\/|$)/g, '')))
          .map((path) => ({ name: `${verb} ${path}`, verb, path, needs, spec }));
      }),
    )
    .filter(({ path }) => FOR_STAFF.test(path));
}

/** How many such routes Fastify serves, whoever gave them to it. */
export function servedRouteCount(foyer: TestFoyer) {
  const tree: string = foyer.app.getHttpAdapter().getInstance().printRoutes({ commonPrefix: false });
  const trail: string[] = [];
  let count = 0;
  for (const [, indent, part, verbs] of tree.matchAll(/^(.*?)[├└]── (\S+)(?: \((.*)\))?/gm)) {
    trail.splice(indent!.length / 4, Infinity, part!);
    // The tree shows a wildcard without the path that leads to it.
    if (!FOR_STAFF.test(trail.join('')) && part !== '*') continue;
    count += verbs?.split(', ').filter((verb) => verb !== 'HEAD').length ?? 0;
  }
  return count;
}

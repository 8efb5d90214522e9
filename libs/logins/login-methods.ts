import { Injectable } from '@nestjs/common';
import passport from 'passport';
import { methodNames, methodsAt, type MethodName, type Site } from '#libs/sites';
import type { Attempt, LoginMethod, Verdict } from './login-method.js';

type Middleware = (attempt: Attempt, response: unknown, next: (error?: Error) => void) => void;

/** The strategies, on a Passport of their own: the module's shared one would mix up two servers in one process. */
@Injectable()
export class LoginMethods {
  private readonly passport = new passport.Passport();
  private readonly byName = new Map<string, LoginMethod>();

  add(method: LoginMethod): void {
    this.byName.set(method.name, method);
    this.passport.use(method.name, method);
  }

  find(name: string): LoginMethod | undefined {
    return this.byName.get(name);
  }

  offeredAt(site: Site, locationIndex: number | undefined): MethodName[] {
    const chosen = methodsAt(site, locationIndex);
    return methodNames.filter((name) => chosen[name] && this.byName.has(name));
  }

  authenticate({ name }: LoginMethod, attempt: Attempt): Promise<Verdict> {
    return new Promise((resolve, reject) => {
      const done = (error: Error | null, entitlement: Verdict | false, otherwise: Verdict): void =>
        error ? reject(error) : resolve(entitlement || otherwise);
      (this.passport.authenticate(name, { session: false }, done) as Middleware)(attempt, undefined, reject);
    });
  }
}

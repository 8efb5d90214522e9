import { Injectable } from '@nestjs/common';
import { Admissions, Refusal, type Admission, type Visit } from '#libs/access';
import { Looks } from '#libs/brands';
import { GuessGuard } from './guess-guard.js';
import { Step, type Form, type Verdict } from './login-method.js';
import { LoginMethods } from './login-methods.js';

export type Login = Admission & { language?: string };

/** A posted form, from throttle to strategy to admission. */
@Injectable()
export class Logins {
  constructor(
    private readonly methods: LoginMethods,
    private readonly guard: GuessGuard,
    private readonly admissions: Admissions,
    private readonly looks: Looks,
  ) {}

  async logIn(visit: Visit, form: Form | undefined): Promise<Login | Refusal | Step> {
    const verdict = await this.prove(visit, form);
    if (verdict instanceof Refusal || verdict instanceof Step) return verdict;
    const { termsVersion } = await this.looks.of(visit.site);
    const admission = await this.admissions.admit(visit, verdict, { by: 'form', termsVersion });
    return admission instanceof Refusal ? admission : { language: verdict.language, ...admission };
  }

  /** Checks credentials under the throttle, and admits nobody. No form stands for one that was malformed. */
  async prove(visit: Visit, form: Form | undefined): Promise<Verdict> {
    const offered: string[] = this.methods.offeredAt(visit.site, visit.device.locationIndex);
    const method =
      form?.method !== undefined && offered.includes(form.method) ? this.methods.find(form.method) : undefined;
    if (!form || !method) {
      const refusal = new Refusal(form?.method ? 'method-not-offered' : 'malformed');
      return this.guard.check<Verdict>(visit, {}, () => Promise.resolve(refusal));
    }
    const attempt = { visit, form };
    const guess = {
      method: method.name,
      isWeak: method.looksWeak?.(attempt) ?? method.isWeak,
      target: await method.target?.(attempt),
    };
    return this.guard.check(visit, guess, () => this.methods.authenticate(method, attempt));
  }
}

import { Strategy } from 'passport-strategy';
import { Refusal, type Entitlement, type Visit } from '#libs/access';
import type { Language } from '#libs/languages';
import type { MethodName, Site } from '#libs/sites';

/** A posted form. Each field is one text of bounded length; a missing one is absent. */
export type Form = Readonly<Partial<Record<string, string>>>;

export interface Attempt {
  visit: Visit;
  form: Form;
}

type StepData = Record<string, unknown>;

/** The guest has more to say first. The portal shows views/portal/steps/<name>.hbs, whose form posts to the same method. */
export class Step {
  constructor(
    readonly name: string,
    /** The template's data, or a function that makes it in the guest's language. */
    readonly data: StepData | ((language: Language) => StepData),
    /** The guest's language by the hotel's records. */
    readonly language?: string,
    /** Why the step is shown again. It does not count as a failed guess. */
    readonly refusal?: Refusal,
  ) {}
}

/** A refusal of credentials that were recognised, so that the audit log can say whose they were. */
export class KnownRefusal extends Refusal {
  constructor(
    readonly claimant: { holder?: string; label?: string },
    reason: string,
    details?: Refusal['details'],
  ) {
    super(reason, details);
  }
}

export type Verdict = Entitlement | Refusal | Step;

/**
 * A way for a guest to prove a right, as a Passport strategy. Its form is views/portal/methods/<name>.hbs.
 * Passport runs each attempt on an object derived from the instance, so a strategy can have no `#private` fields.
 */
export abstract class LoginMethod extends Strategy {
  /** Whether its proof is easy to guess or free to have. Such methods slow down during a surge at a site. */
  readonly isWeak: boolean = false;

  constructor(
    readonly name: MethodName,
    methods: { add(method: LoginMethod): void },
  ) {
    super();
    methods.add(this);
  }

  /** Any refusal that is not an outage counts as a failed guess. */
  abstract check(attempt: Attempt): Promise<Verdict>;

  /** The account or room that the attempt aims at, in one spelling, whether or not it exists. Guesses are counted against it. */
  target?(attempt: Attempt): Promise<string | undefined> | string | undefined;

  /** In place of `isWeak`, for a method with both weak and strong proofs. It must go by the form alone. */
  looksWeak?(attempt: Attempt): boolean;

  /** The next entitlement of a holder whose device was remembered, if they still have one. */
  renew?(holder: string, site: Site): Promise<Entitlement | undefined>;

  override authenticate(attempt: unknown): void {
    this.check(attempt as Attempt).then(
      (verdict) =>
        verdict instanceof Refusal || verdict instanceof Step ? this.fail(verdict, 422) : this.success(verdict),
      (error: Error) => this.error(error),
    );
  }
}

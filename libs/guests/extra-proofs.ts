import { Injectable } from '@nestjs/common';
import type { Device, Pass, Refusal } from '#libs/access';
import type { Language } from '#libs/languages';
import type { Form } from '#libs/logins';
import type { MethodName, Site } from '#libs/sites';
import type { Holding } from './holding.js';

export interface ExtraProof {
  /** The partial with the fields to fill in, if any. */
  partial(site: Site, pass: Pass): Promise<string | undefined>;
  /** It throttles and audits wrong answers itself. */
  check(site: Site, pass: Pass, device: Device, form: Form): Promise<Refusal | undefined>;
  /** Words to show in place of the pass's end, where the end would give the proof away. */
  endInWords?(site: Site, language: Language): Promise<string | undefined>;
}

/** What a method with weak credentials asks for besides, before one device may push another off a pass. */
@Injectable()
export class ExtraProofs {
  private readonly byMethod = new Map<string, ExtraProof>();

  add(method: MethodName, proof: ExtraProof): void {
    this.byMethod.set(method, proof);
  }

  async partial({ site, pass }: Holding): Promise<string | undefined> {
    return this.byMethod.get(pass.method)?.partial(site, pass);
  }

  async endInWords(site: Site, pass: Pass, language: Language): Promise<string | undefined> {
    return this.byMethod.get(pass.method)?.endInWords?.(site, language);
  }

  async check({ site, pass, device }: Holding, form: Form): Promise<Refusal | undefined> {
    return this.byMethod.get(pass.method)?.check(site, pass, device, form);
  }
}

import { Injectable } from '@nestjs/common';
import { Refusal } from '#libs/access';
import { KnownRefusal, LoginMethod, LoginMethods, Step, type Attempt, type Verdict } from '#libs/logins';
import { Clock } from '#libs/runtime';
import { Arrivals, holderOf, PmsLink, pmsRefusal, roomKey, StayBook, type Resident } from '#libs/stays';
import { PlanChoice } from './plan-choice.js';
import { Residents, type Proof } from './residents.js';

/** Room and surname, or the proof that they earned a moment ago, and then a plan. */
@Injectable()
export class RoomMethod extends LoginMethod {
  override readonly isWeak = true;

  constructor(
    methods: LoginMethods,
    private readonly link: PmsLink,
    private readonly arrivals: Arrivals,
    private readonly book: StayBook,
    private readonly residents: Residents,
    private readonly choice: PlanChoice,
    private readonly clock: Clock,
  ) {
    super('room', methods);
  }

  override async target(attempt: Attempt): Promise<string | undefined> {
    const { site } = attempt.visit;
    if (!attempt.form.room || this.proofIn(attempt)) return undefined;
    return `room ${site.id} ${roomKey(attempt.form.room, (await this.link.settings(site)).roomFormat)}`;
  }

  async check(attempt: Attempt): Promise<Verdict> {
    const proof = this.proofIn(attempt);
    const resident = await this.recognise(attempt, proof).catch(pmsRefusal);
    if (resident instanceof Refusal) return resident;

    const claimant = { holder: holderOf(resident.stay), label: resident.stay.room };
    if (resident.stay.endsAt <= this.clock.now()) return new KnownRefusal(claimant, 'pass-expired');
    const stay = await this.choice.settle(attempt, resident, proof?.quote);
    if (stay instanceof Refusal) return new KnownRefusal(claimant, stay.reason, stay.details);
    return stay instanceof Step ? stay : this.book.entitlement(stay, resident.guest.language);
  }

  private async recognise({ visit: { site }, form }: Attempt, proof: Proof | undefined): Promise<Resident | Refusal> {
    if (proof) return (await this.residents.recall(site, proof)) ?? new Refusal('choice-expired');
    if (form.proof && !form.room) return new Refusal('choice-expired');
    const party = await this.link.recognise(site, form.room ?? '', form.surname ?? '');
    return party ? this.arrivals.receive(site, party) : new Refusal('wrong-credentials');
  }

  private proofIn({ visit: { site, device }, form }: Attempt): Proof | undefined {
    return this.residents.read({ name: 'plan', site, mac: device.mac }, form.proof);
  }
}

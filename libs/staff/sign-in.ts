import { Injectable } from '@nestjs/common';
import { Database } from '#libs/database';
import { Passwords } from '#libs/passwords';
import { Invalid } from '#libs/problems';
import { StaffMember } from './staff-member.js';
import { StaffSessions } from './staff-sessions.js';

@Injectable()
export class SignIn {
  constructor(
    private readonly db: Database,
    private readonly passwords: Passwords,
    private readonly sessions: StaffSessions,
  ) {}

  async withPassword({ email, password }: { email: string; password: string }, address: string): Promise<string> {
    const person = await this.db.read.findOneBy(StaffMember, { email });
    const right = await this.passwords.verify(person?.passwordHash, password);
    if (!right || person?.disabledAt !== null)
      throw new Invalid({ '': 'The e-mail address or the password is wrong.' });
    return this.db.write((tx) => this.sessions.open(tx, person, 'password', address));
  }
}

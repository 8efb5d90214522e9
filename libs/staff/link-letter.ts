import type { Letter } from '#libs/mail';
import { canSignIn, type StaffMember } from './staff-member.js';

export function linkLetter(person: StaffMember, maker: string, url: string): Letter {
  const button = { label: 'Choose a password', url };
  if (canSignIn(person)) {
    return {
      subject: 'Choose a new password for Foyer',
      paragraphs: [`${maker} has made this link for ${person.email}.`],
      button,
      notes: ['It works once, within a day. If you did not ask for it, tell an owner.'],
    };
  }
  return {
    subject: 'You are invited to Foyer',
    paragraphs: [`${maker} invites you to the admin pages of the hotels' guest Wi-Fi, in the ${person.role} role.`],
    button,
    notes: ['The link works once, within a week.'],
  };
}

import type { Migration } from '../migration.js';

const migration: Migration = ({ text }) => `
  create table outgoing_mail (
    id ${text} primary key,
    recipient_digest ${text} not null,
    sealed_message ${text} not null,
    created_at bigint not null
  );
  create index outgoing_mail_recipient on outgoing_mail (recipient_digest);
`;

export default migration;

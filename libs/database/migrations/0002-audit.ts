import type { Migration } from '../migration.js';

// The last three indexes of the entries leave out a guest's successful login, which so pays nothing for them.
const migration: Migration = ({ text, serial }) => `
  create table audit_entries (
    id ${serial},
    at bigint not null,
    action ${text} not null,
    outcome ${text} not null,
    actor ${text} not null,
    site_id ${text},
    subject ${text},
    method ${text},
    reason ${text},
    details ${text},
    mac ${text},
    address ${text},
    personal ${text}
  );
  create index audit_entries_at on audit_entries (at, id);
  create index audit_entries_site on audit_entries (site_id, at, id);
  create index audit_entries_subject on audit_entries (subject, at, id) where subject is not null;
  create index audit_entries_mac on audit_entries (mac, at, id) where mac is not null;
  create index audit_entries_actor on audit_entries (actor, at, id) where actor <> 'guest';
  create index audit_entries_action on audit_entries (action, at, id) where action <> 'login.succeeded';
  create index audit_entries_failures on audit_entries (outcome, at, id) where outcome = 'failure';

  create table audit_seals (
    place ${serial},
    entry_id bigint not null unique,
    link ${text} not null,
    tag ${text} not null,
    retired_after ${text}
  );

  create table audit_gaps (
    first_id bigint primary key,
    last_id bigint not null,
    noticed_at bigint not null
  );

  create table audit_followers (
    name ${text} primary key,
    place bigint not null
  );
`;

export default migration;

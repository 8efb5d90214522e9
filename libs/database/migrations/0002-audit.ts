import type { Migration } from '../migration.js';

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
  create index audit_entries_site on audit_entries (site_id, id);
  create index audit_entries_subject on audit_entries (subject, id) where subject is not null;
  create index audit_entries_mac on audit_entries (mac, id) where mac is not null;
`;

export default migration;

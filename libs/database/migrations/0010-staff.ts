import type { Migration } from '../migration.js';

const migration: Migration = ({ text }) => `
  create table staff (
    id ${text} primary key,
    email ${text} not null unique,
    name ${text} not null,
    role ${text} not null,
    site_ids ${text},
    password_hash ${text},
    sealed_totp ${text},
    totp_step bigint not null,
    recovery_digests ${text} not null,
    provider_subject ${text} unique,
    created_at bigint not null,
    signed_in_at bigint,
    disabled_at bigint
  );

  create table staff_sessions (
    digest ${text} primary key,
    staff_id ${text} not null references staff (id),
    proof ${text} not null,
    created_at bigint not null,
    seen_at bigint not null
  );
  create index staff_sessions_staff on staff_sessions (staff_id);

  create table staff_links (
    digest ${text} primary key,
    staff_id ${text} references staff (id),
    issuer_id ${text},
    expires_at bigint not null
  );
`;

export default migration;

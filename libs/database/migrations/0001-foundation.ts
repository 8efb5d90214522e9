import type { Migration } from '../migration.js';

const migration: Migration = ({ text }) => `
  create table revisions (topic ${text} primary key, revision bigint not null);

  create table data_keys (id bigint primary key, salt ${text} not null, wrapped ${text} not null, used_from bigint);

  create table key_holders (
    public_key ${text} primary key,
    parcel ${text},
    holds bigint not null,
    uses bigint not null,
    seen_at bigint not null
  );

  create table jobs (
    id ${text} primary key,
    kind ${text} not null,
    payload ${text} not null,
    run_at bigint,
    attempts bigint not null,
    requests bigint not null,
    last_error ${text},
    created_at bigint not null
  );
  create index jobs_due on jobs (kind, run_at);

  create table throttles (
    id ${text} primary key,
    strikes bigint not null,
    blocked_until bigint not null,
    expires_at bigint not null
  );
  create index throttles_expiry on throttles (expires_at);

  create table preferences (
    section ${text} not null,
    scope ${text} not null,
    sealed_value ${text} not null,
    primary key (section, scope)
  );

  create table api_keys (
    id ${text} primary key,
    name ${text} not null,
    digest ${text} not null unique,
    hint ${text} not null,
    role ${text} not null,
    site_ids ${text},
    created_by ${text} not null,
    created_at bigint not null,
    revoked_at bigint
  );

  create table kept_replies (
    id ${text} primary key,
    request_digest ${text} not null,
    sealed_reply ${text},
    changed ${text},
    created_at bigint not null
  );
  create index kept_replies_age on kept_replies (created_at);
`;

export default migration;

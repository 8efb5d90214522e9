import type { Migration } from '../migration.js';

const migration: Migration = ({ text }) => `
  create table members (
    id ${text} primary key,
    username ${text} not null,
    name ${text},
    email ${text},
    plan ${text} not null,
    password_hash ${text} not null,
    password_version bigint not null,
    ends_at bigint,
    marketing_consent_at bigint,
    home_site_id ${text} references sites (id),
    last_site_id ${text} references sites (id),
    last_seen_at bigint,
    import_id ${text},
    created_at bigint not null,
    disabled_at bigint,
    archived_at bigint
  );
  create index members_idle on members (last_site_id, (coalesce(last_seen_at, created_at)));
  create index members_home on members (home_site_id) where home_site_id is not null;
  create index members_import on members (import_id) where import_id is not null;
  create index members_archived on members (id) where archived_at is not null;

  create table member_handles (handle ${text} primary key, member_id ${text} not null);

  create table member_words (word ${text} not null, member_id ${text} not null, primary key (word, member_id));
  create index member_words_member on member_words (member_id, word);

  create table member_imports (
    id ${text} primary key,
    status ${text} not null,
    total bigint not null,
    done bigint not null,
    errors ${text} not null,
    site_id ${text} references sites (id),
    created_by ${text} not null,
    created_at bigint not null,
    finished_at bigint
  );

  create table member_import_parts (
    import_id ${text} not null references member_imports (id),
    part bigint not null,
    sealed_rows ${text} not null,
    primary key (import_id, part)
  );

  create table address_proofs (
    id ${text} primary key,
    address_digest ${text} not null,
    sealed_request ${text} not null,
    tries bigint not null,
    expires_at bigint not null
  );
  create index address_proofs_address on address_proofs (address_digest);
`;

export default migration;

import type { Migration } from '../migration.js';

const migration: Migration = ({ text, bytes }) => `
  create table brand_terms (
    brand_id ${text} not null references brands (id),
    version bigint not null,
    terms ${text} not null,
    created_at bigint not null,
    primary key (brand_id, version)
  );

  create table pictures (
    id ${text} primary key,
    content_type ${text} not null,
    width bigint not null,
    height bigint not null,
    bytes ${bytes} not null
  );

  create table gateway_health (
    site_id ${text} primary key references sites (id),
    state ${text} not null,
    since bigint not null,
    checked_at bigint not null,
    reported_at bigint,
    reason ${text},
    detail ${text},
    latency_ms bigint,
    clock_offset_ms bigint,
    untrusted_sha256 ${text}
  );

  create table gateway_plan_lists (
    site_id ${text} primary key references sites (id),
    plans ${text} not null
  );
`;

export default migration;

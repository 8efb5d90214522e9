import type { Migration } from '../migration.js';

const migration: Migration = ({ text }) => `
  create table plans (
    id ${text} primary key,
    slug ${text} not null unique,
    name ${text} not null,
    names ${text} not null,
    duration_minutes bigint not null,
    devices bigint not null,
    gateway_plan ${text} not null,
    data_megabytes bigint,
    prices ${text} not null,
    created_at bigint not null,
    archived_at bigint
  );

  create table brands (
    id ${text} primary key,
    slug ${text} not null unique,
    name ${text} not null,
    colour ${text} not null,
    welcome ${text} not null,
    terms ${text} not null,
    terms_version bigint not null,
    landing_url ${text},
    logo_id ${text},
    background_id ${text},
    created_at bigint not null,
    archived_at bigint
  );

  create table sites (
    id ${text} primary key,
    slug ${text} not null unique,
    name ${text} not null,
    time_zone ${text} not null,
    currency ${text} not null,
    language ${text} not null,
    brand ${text} references brands (slug),
    look ${text} not null,
    gateway ${text} not null,
    sealed_secrets ${text} not null,
    methods ${text} not null,
    locations ${text} not null,
    plans ${text} not null,
    known_devices ${text} not null,
    created_at bigint not null,
    archived_at bigint
  );
`;

export default migration;

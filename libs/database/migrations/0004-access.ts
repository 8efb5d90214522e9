import type { Migration } from '../migration.js';

const migration: Migration = ({ text }) => `
  create table passes (
    id ${text} primary key,
    method ${text} not null,
    holder ${text} not null,
    label ${text},
    plan ${text} not null,
    site_ids ${text},
    used_bytes bigint not null,
    created_at bigint not null,
    started_at bigint,
    ends_at bigint,
    not_after bigint,
    ended_at bigint,
    end_reason ${text}
  );
  create index passes_holder on passes (holder);
  create index passes_expiry on passes (ends_at) where ended_at is null and ends_at is not null;

  create table slots (
    id ${text} primary key,
    pass_id ${text} not null references passes (id),
    site_id ${text} not null references sites (id),
    mac ${text} not null,
    gateway_plan ${text},
    valid_until bigint not null,
    balance_bytes bigint,
    replaces ${text},
    attempt bigint not null,
    attempt_at bigint,
    created_at bigint not null,
    admitted_at bigint,
    logged_out_at bigint,
    evict_at bigint,
    released_at bigint
  );
  create index slots_pass on slots (pass_id);
  create index slots_mac on slots (mac);
  create index slots_unsettled on slots (attempt_at) where attempt_at is not null;
  create index slots_leaving on slots (site_id) where evict_at is not null or released_at is not null;
  create index slots_metered on slots (pass_id, id) where balance_bytes is not null;

  create table sessions (
    id ${text} primary key,
    pass_id ${text} not null references passes (id),
    slot_id ${text} not null,
    site_id ${text} not null references sites (id),
    mac ${text} not null,
    ip ${text},
    location_index bigint,
    method ${text} not null,
    terms_version ${text},
    started_at bigint not null,
    check_at bigint not null,
    ended_at bigint,
    end_reason ${text}
  );
  create index sessions_pass on sessions (pass_id);
  create index sessions_open on sessions (site_id, mac) where ended_at is null;
  create index sessions_check on sessions (check_at) where ended_at is null;

  create table remembered_devices (
    mac ${text} primary key,
    method ${text} not null,
    holder ${text} not null,
    expires_at bigint not null
  );
  create index remembered_devices_holder on remembered_devices (holder);

  create table freed_devices (
    pass_id ${text} not null references passes (id),
    device ${text} not null,
    freed_by ${text} not null,
    freed_at bigint not null,
    expires_at bigint not null
  );
  create index freed_devices_pass on freed_devices (pass_id);

  create table device_blocks (
    id ${text} primary key,
    mac ${text} not null,
    site_id ${text} references sites (id),
    reason ${text} not null,
    created_by ${text} not null,
    created_at bigint not null
  );
  create index device_blocks_mac on device_blocks (mac);

  create table trusted_devices (id ${text} primary key, expires_at bigint not null);
`;

export default migration;

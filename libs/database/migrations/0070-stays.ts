import type { Migration } from '../migration.js';

const migration: Migration = ({ text }) => `
  create table stays (
    id ${text} primary key,
    site_id ${text} not null references sites (id),
    room ${text} not null,
    room_key ${text} not null,
    plan ${text},
    plan_value bigint not null,
    ends_at bigint not null,
    late_until bigint,
    created_at bigint not null,
    confirmed_at bigint not null,
    check_at bigint not null,
    ended_at bigint
  );
  create index stays_room on stays (room_key, site_id, id);
  create index stays_site on stays (site_id, id);
  create index stays_due on stays (site_id, check_at) where ended_at is null;

  create table stay_guests (
    id ${text} primary key,
    stay_id ${text} not null references stays (id),
    guest_no ${text} not null,
    name ${text} not null,
    arrival ${text},
    departure ${text},
    payment ${text} not null
  );
  create index stay_guests_stay on stay_guests (stay_id);
  create index stay_guests_number on stay_guests (guest_no);

  create table room_charges (
    id ${text} primary key,
    site_id ${text} not null references sites (id),
    stay_id ${text} not null references stays (id),
    reference ${text} not null unique,
    room ${text} not null,
    guest_no ${text} not null,
    plan ${text} not null,
    plan_value bigint,
    amount bigint not null,
    currency ${text} not null,
    state ${text} not null,
    cause ${text},
    sale_id ${text},
    created_at bigint not null,
    sent_at bigint not null
  );
  create index room_charges_stay on room_charges (stay_id);
  create index room_charges_site on room_charges (site_id, id);
  create index room_charges_sent on room_charges (site_id, sent_at);
  create index room_charges_unknown on room_charges (id) where state = 'unknown';
`;

export default migration;

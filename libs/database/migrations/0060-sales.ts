import type { Migration } from '../migration.js';

const migration: Migration = ({ text }) => `
  create table shifts (
    id ${text} primary key,
    site_id ${text} not null references sites (id),
    currency ${text} not null,
    opening_float bigint not null,
    opened_by ${text} not null,
    opened_at bigint not null,
    closed_by ${text},
    closed_at bigint,
    expected bigint,
    counted bigint,
    note ${text}
  );
  create unique index shifts_open on shifts (site_id) where closed_at is null;
  create index shifts_opened on shifts (opened_at, id);
  create index shifts_site on shifts (site_id, opened_at, id);

  create table sales (
    id ${text} primary key,
    site_id ${text} not null references sites (id),
    counter bigint not null,
    receipt_number ${text} not null unique,
    kind ${text} not null,
    reverses ${text} references sales (id),
    at bigint not null,
    day ${text} not null,
    plan ${text} not null,
    quantity bigint not null,
    unit_price bigint not null,
    total bigint not null,
    tax bigint not null,
    currency ${text} not null,
    issuer ${text} not null,
    tender ${text} not null,
    reference ${text},
    seller ${text} not null,
    shift_id ${text} references shifts (id),
    holder ${text},
    reason ${text},
    room ${text},
    note ${text},
    request_key ${text} unique,
    unique (site_id, counter)
  );
  create index sales_at on sales (at, receipt_number);
  create index sales_site on sales (site_id, at, receipt_number);
  create index sales_tender on sales (tender, at, receipt_number);
  create index sales_site_tender on sales (site_id, tender, at, receipt_number);
  create index sales_counter on sales (counter, at, receipt_number);
  create index sales_reversals on sales (kind, at, receipt_number) where reverses is not null;
  create index sales_site_reversals on sales (site_id, kind, at, receipt_number) where reverses is not null;
  create index sales_shift on sales (shift_id, at, receipt_number) where shift_id is not null;
  create index sales_reverses on sales (reverses) where reverses is not null;
  create index sales_holder on sales (holder) where holder is not null;

  create table site_takings (
    site_id ${text} not null references sites (id),
    seller ${text} not null,
    day ${text} not null,
    day_ends_at bigint not null,
    currency ${text} not null,
    plan ${text} not null,
    tender ${text} not null,
    sales bigint not null,
    reversals bigint not null,
    quantity bigint not null,
    refunded bigint not null,
    total bigint not null,
    tax bigint not null,
    primary key (site_id, day, day_ends_at, currency, plan, tender, seller)
  );
  create index site_takings_seller on site_takings (seller, site_id, day);
  create index site_takings_plan on site_takings (plan, site_id, day);
  create index site_takings_tender on site_takings (tender, site_id, day);

  create table seller_takings (
    seller ${text} not null,
    day ${text} not null,
    currency ${text} not null,
    plan ${text} not null,
    tender ${text} not null,
    sales bigint not null,
    reversals bigint not null,
    quantity bigint not null,
    refunded bigint not null,
    total bigint not null,
    tax bigint not null,
    primary key (seller, day, currency, plan, tender)
  );
  create index seller_takings_plan on seller_takings (plan, seller, day);
  create index seller_takings_tender on seller_takings (tender, seller, day);

  create table chain_takings (
    day ${text} not null,
    day_ends_at bigint not null,
    currency ${text} not null,
    plan ${text} not null,
    tender ${text} not null,
    sales bigint not null,
    reversals bigint not null,
    quantity bigint not null,
    refunded bigint not null,
    total bigint not null,
    tax bigint not null,
    primary key (day, day_ends_at, currency, plan, tender)
  );
`;

export default migration;

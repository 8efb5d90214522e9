import type { Migration } from '../migration.js';

const migration: Migration = ({ text }) => `
  create table orders (
    id ${text} primary key,
    site_id ${text} not null references sites (id),
    keys_of ${text} references sites (id),
    plan ${text} not null,
    amount bigint not null,
    currency ${text} not null,
    language ${text} not null,
    device ${text},
    status ${text} not null,
    problem ${text},
    checkout_id ${text},
    payment_id ${text} unique,
    sale_id ${text} unique references sales (id),
    refund_wanted ${text},
    created_at bigint not null,
    check_at bigint
  );
  create index orders_created on orders (created_at, id);
  create index orders_site on orders (site_id, created_at, id);
  create index orders_status on orders (status, created_at, id);
  create index orders_site_status on orders (site_id, status, created_at, id);
  create index orders_due on orders (check_at) where check_at is not null;
  create index orders_device on orders (device) where device is not null;

  create table refund_searches (account ${text} primary key, searched_until bigint not null);
`;

export default migration;

import type { Migration } from '../migration.js';

const migration: Migration = ({ text }) => `
  create table voucher_batches (
    id ${text} primary key,
    name ${text} not null,
    origin ${text} not null,
    plan ${text} not null,
    site_ids ${text},
    first_site_id ${text} references sites (id),
    format ${text} not null,
    code_length bigint not null,
    usable ${text} not null,
    count bigint not null,
    made bigint not null,
    valid_from bigint,
    redeem_by bigint,
    created_by ${text} not null,
    created_at bigint not null,
    ready_at bigint,
    revoked_at bigint,
    revoke_reason ${text},
    archived_at bigint
  );
  create index voucher_batches_list on voucher_batches (id) where origin = 'staff';
  create index voucher_batches_site on voucher_batches (first_site_id, id) where origin = 'staff';
  create index voucher_batches_format on voucher_batches (format, code_length) where origin = 'staff';
  create index voucher_batches_unfinished on voucher_batches (id) where ready_at is null and revoked_at is null;

  create table vouchers (
    id ${text} primary key,
    batch_id ${text} not null references voucher_batches (id),
    number bigint not null,
    digest ${text},
    sealed_code ${text} not null,
    note ${text},
    note_key ${text},
    extra_minutes bigint not null,
    redeem_by bigint,
    sale_id ${text},
    sold_site_id ${text},
    spent_at bigint,
    spent_on_pass_id ${text},
    revoked_at bigint,
    revoke_reason ${text}
  );
  create unique index vouchers_digest on vouchers (digest);
  create unique index vouchers_number on vouchers (batch_id, number);
  create index vouchers_sale on vouchers (sale_id) where sale_id is not null;
  create index vouchers_note on vouchers (note_key) where note_key is not null;
  create index vouchers_note_at_site on vouchers (sold_site_id, note_key) where note_key is not null;

  create table sold_codes (site_id ${text} primary key references sites (id), codes bigint not null);
`;

export default migration;

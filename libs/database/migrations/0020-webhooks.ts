import type { Migration } from '../migration.js';

// Deliveries have no foreign key, so that deleting a busy webhook is quick. They go when their time is up.
const migration: Migration = ({ text }) => `
  create table webhooks (
    id ${text} primary key,
    url ${text} not null,
    description ${text},
    events ${text} not null,
    sealed_secret ${text} not null,
    sealed_old_secret ${text},
    secret_made_at bigint not null,
    created_at bigint not null,
    paused_at bigint
  );

  create table webhook_deliveries (
    id ${text} primary key,
    webhook_id ${text} not null,
    entry_id bigint not null,
    event ${text} not null,
    status ${text} not null,
    attempts bigint not null,
    created_at bigint not null,
    due_at bigint,
    attempted_at bigint,
    response_status bigint,
    error ${text}
  );
  create index webhook_deliveries_age on webhook_deliveries (created_at);
create index webhook_deliveries_log on webhook_deliveries (webhook_id, id);
  create index webhook_deliveries_status on webhook_deliveries (webhook_id, status, id);
  create index webhook_deliveries_due on webhook_deliveries (webhook_id, due_at) where due_at is not null;
`;

export default migration;

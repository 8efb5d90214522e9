import type { Migration } from '../migration.js';

// A scope is a site's id, or `chain` for the sum of all sites.
const migration: Migration = ({ text }) => `
  create table login_tallies (
    scope ${text} not null,
    hour bigint not null,
    method ${text} not null,
    reason ${text} not null,
    logins bigint not null,
    primary key (scope, hour, method, reason)
  );
  create index login_tallies_hour on login_tallies (hour);

  create table head_counts (scope ${text} primary key, devices bigint not null);
`;

export default migration;

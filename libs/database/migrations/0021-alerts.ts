import type { Migration } from '../migration.js';

const migration: Migration = () => `
  create table unsent_alerts (entry_id bigint primary key);
`;

export default migration;

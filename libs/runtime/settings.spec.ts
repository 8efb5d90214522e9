import { expect, it } from 'vitest';
import { Settings } from './settings.js';

it('everything has a default', () => {
  const settings = Settings.from({ FOYER_PORT: ' ' });
  expect(settings.values).toMatchObject({ port: 3000, trustProxy: false });
  expect(settings.publicUrl).toBe('http://localhost:3000');
});

it.each([
  ['FOYER_PORT', '30o0'],
  ['FOYER_PORT', '65536'],
  ['FOYER_HOST', 'not a host'],
  ['FOYER_PUBLIC_URL', 'wifi.example.com'],
  ['FOYER_PUBLIC_URL', 'https://wifi.example.com/portal'],
  ['FOYER_DATABASE_URL', 'mysql://user:hunter2@db/foyer'],
  ['FOYER_SECRET_KEY', 'hunter2'],
  ['FOYER_TRUST_PROXY', '10.0.0.0/33'],
  ['FOYER_LOG_LEVEL', 'loud'],
])('%s=%s stops the start with its name, and without its value', (name, value) => {
  expect(() => Settings.from({ [name]: value })).toThrow(name);
  expect(() => Settings.from({ [name]: value })).not.toThrow('hunter2');
});

it('PostgreSQL needs a secret key', () => {
  expect(() => Settings.from({ FOYER_DATABASE_URL: 'postgres://db/foyer' })).toThrow('FOYER_SECRET_KEY');
});

it.each([
  ['true', 1],
  ['2', 2],
  ['10.0.0.0/8, ::1,loopback', ['10.0.0.0/8', '::1', 'loopback']],
])('FOYER_TRUST_PROXY=%s is understood', (value, expected) => {
  expect(Settings.from({ FOYER_TRUST_PROXY: value }).values.trustProxy).toEqual(expected);
});

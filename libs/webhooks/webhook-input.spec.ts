import { expect, test } from 'vitest';
import { newWebhook } from './webhook-input.js';

const complaint = (url: string) => newWebhook.safeParse({ url, events: ['logout'] }).error?.issues[0]?.message;

test.each([
  'http://169.254.169.254/hook',
  'http://2852039166/',
  'http://[::ffff:169.254.0.1]/',
  'https://[fe80::1]/',
  'http://Metadata.Google.Internal./',
  'http://0.0.0.0/',
])('the address rule for gateways refuses %s', (url) => {
  expect(complaint(url)).toContain('not allowed');
});

test.each(['ftp://crm.example/', 'crm.example/hook', '', 'http://'])('%j is no web address', (url) => {
  expect(complaint(url)).toContain('http:// or https://');
});

test('an address may not carry a password', () => {
  expect(complaint('https://user:word@crm.example/')).toContain('user name and password');
});

test.each(['https://crm.example/hooks?token=1', ' http://10.0.0.5:8080/foyer '])('%j is accepted', (url) => {
  expect(complaint(url)).toBeUndefined();
});

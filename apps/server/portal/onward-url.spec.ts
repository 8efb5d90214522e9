import fc from 'fast-check';
import { expect, it } from 'vitest';
import { onwardUrl } from './onward-url.js';

it.each([
  'http://captive.apple.com/hotspot-detect.html',
  'http://www.apple.com/library/test/success.html',
  'http://connectivitycheck.gstatic.com/generate_204',
  'http://www.google.com/gen_204',
  'http://www.msftconnecttest.com/redirect',
  'http://detectportal.firefox.com/canonical.html',
  'http://connectivity-check.ubuntu.com./',
  'http://ezxcess.antlabs.com/login.init',
  'javascript:alert(1)',
  'https://bank.example@other.example/',
  '//other.example',
  '',
])('a guest is never sent on to %s', (url) => {
  expect(onwardUrl(url)).toBeUndefined();
});

it('a guest is sent on to an ordinary page', () => {
  expect(onwardUrl('https://news.example/a b?c=ü')).toBe('https://news.example/a%20b?c=%C3%BC');
});

it('whatever the gateway reports, the result is a web address that is safe in a header', () => {
  const reported = fc.oneof(
    fc.webUrl(),
    fc.string({ unit: 'binary' }).map((rest) => `http://a.example/${rest}`),
    fc.string(),
  );
  fc.assert(
    fc.property(reported, (url) => void expect(onwardUrl(url) ?? 'http://x').toMatch(/^https?:\/\/[\x21-\x7e]+$/)),
    { seed: 1 },
  );
});

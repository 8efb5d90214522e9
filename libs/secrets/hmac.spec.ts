import { createHmac } from 'node:crypto';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Hmac } from './hmac.js';

it("agrees with Node's own HMAC for any key and any run of texts", () => {
  const text = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 700, size: 'max' }),
    fc.constantFrom('', '\ud800', '語'.repeat(512), '語'.repeat(513)),
  );
  fc.assert(
    fc.property(fc.uint8Array({ minLength: 32, maxLength: 32 }), fc.array(text), (key, texts) => {
      const hmac = new Hmac(Buffer.from(key));
      for (const each of texts) expect(hmac.of(each)).toBe(createHmac('sha256', key).update(each).digest('base64url'));
    }),
    { seed: 2104 },
  );
});

import { expect, it } from 'vitest';
import { Stencils } from './stencils.js';

it("a page is rendered once, and holds only its own guest's values", () => {
  const stencils = new Stencils();
  let renders = 0;
  const page = (hotel: string, sid: string) =>
    stencils.fill({ hotel, sid }, [sid], () => (renders++, `${hotel} é ${sid} and ${sid}`)).toString();
  const [first, second] = ['a'.repeat(32), 'b'.repeat(32)];

  expect(page('One', first)).toBe(`One é ${first} and ${first}`);
  expect(page('One', second)).toBe(`One é ${second} and ${second}`);
  expect(renders).toBe(1);
  expect(page('Two', second)).toBe(`Two é ${second} and ${second}`);
});

it('a value that a template would have escaped is never filled in', () => {
  const stencils = new Stencils();
  const page = (sid: string) => stencils.fill({ sid }, [sid], () => sid.replaceAll('<', '&lt;')).toString();
  page('a'.repeat(32));
  expect(page('<'.repeat(32))).toBe('&lt;'.repeat(32));
});
